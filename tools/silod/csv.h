/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SILOD_CSV_H
#define SILOD_CSV_H

#include <stdio.h>

#include "database.h"

/* An export in progress. It holds no transaction between parts, however slow its reader is. */
struct csv {
	bool journal; /* or else the history */
	bool decimal_comma;
	int64_t from, to; /* Unix seconds, both included */
	const char *silo; /* NULL: all */

	struct database database;
	bool started;
	int64_t last_id, last_time;
};

/* Writes the next rows. False at the end, or with an error in @csv->database. */
bool csv_write_part(struct csv *csv, FILE *out);

#endif /* SILOD_CSV_H */
