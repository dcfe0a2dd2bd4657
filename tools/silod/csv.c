// SPDX-License-Identifier: GPL-2.0
/* History and journal for spreadsheets. */
#include <math.h>
#include <time.h>

#include "csv.h"
#include "spreadsheet.h"

#define PART_ROWS 256

static void put_text(const struct csv *csv, FILE *out, const char *text)
{
	fputc(csv_separator(csv->decimal_comma), out);
	csv_put_text(out, text);
}

static void put_number(const struct csv *csv, FILE *out, double number)
{
	char text[32];

	snprintf(text, sizeof(text), "%.7g", round(number * 1e4) / 1e4 + 0.0);
	fputc(csv_separator(csv->decimal_comma), out);
	csv_put_number(out, isnan(number) ? "" : text, csv->decimal_comma);
}

static void put_column(const struct csv *csv, FILE *out, sqlite3_stmt *row, int column)
{
	bool null = sqlite3_column_type(row, column) == SQLITE_NULL;

	put_number(csv, out, null ? NAN : sqlite3_column_double(row, column));
}

/* Spreadsheets take no zone in a time, so the offset has its own column. */
static void put_time(const struct csv *csv, FILE *out, time_t seconds)
{
	struct tm local = { 0 };
	char text[64];

	localtime_r(&seconds, &local);
	strftime(text, sizeof(text), "%F %T", &local);
	fputs(text, out);
	put_number(csv, out, (double)local.tm_gmtoff / 3600);
}

static void put_heading(const struct csv *csv, FILE *out)
{
	const char *names =
		csv->journal ?
			"time,utc_offset,event,silo,cable,wiring,slave,setpoint,value,detail" :
			"time,utc_offset,silo,cable,wiring,level";
	char separator = csv_separator(csv->decimal_comma);

	fputs(CSV_START, out);
	for (; *names; names++)
		fputc(*names == ',' ? separator : *names, out);
	for (int sensor = 1; !csv->journal && sensor <= SITE_MAX_SENSORS; sensor++)
		fprintf(out, "%csensor_%d", separator, sensor);
	fputs(CSV_ROW_END, out);
}

static bool write_events(struct csv *csv, FILE *out)
{
	sqlite3_stmt *row = database_query(
		&csv->database,
		"SELECT id, time, event, silo, cable, wiring, slave, setpoint, value, detail "
		"FROM events WHERE id > ?1 AND time BETWEEN ?2 AND ?3 AND (?4 IS NULL OR silo = ?4) "
		"ORDER BY id LIMIT ?5",
		"lllsi", csv->last_id, csv->from, csv->to, csv->silo, PART_ROWS);
	int rows = 0;

	for (; database_next(&csv->database, row); rows++) {
		csv->last_id = sqlite3_column_int64(row, 0);
		put_time(csv, out, sqlite3_column_int64(row, 1));
		for (int column = 2; column < 8; column++)
			put_text(csv, out, column_text(row, column));
		put_column(csv, out, row, 8);
		put_text(csv, out, column_text(row, 9));
		fputs(CSV_ROW_END, out);
	}
	return rows == PART_ROWS;
}

static bool next_cable(struct csv *csv)
{
	csv->last_time = csv->from - 1;
	csv->last_id = database_run(
		&csv->database,
		"SELECT min(id) FROM cables WHERE id > ?1 AND (?2 IS NULL OR silo = ?2)", "ls",
		csv->last_id, csv->silo);
	return csv->last_id;
}

static bool write_samples(struct csv *csv, FILE *out)
{
	sqlite3_stmt *row = database_query(
		&csv->database,
		"SELECT time, silo, cable, wiring, level, temperatures FROM samples JOIN cables "
		"ON id = cable_id WHERE id = ? AND time > ? AND time <= ? ORDER BY time LIMIT ?",
		"llli", csv->last_id, csv->last_time, csv->to, PART_ROWS);
	float temperatures[SITE_MAX_SENSORS];
	int rows = 0;

	for (; database_next(&csv->database, row); rows++) {
		csv->last_time = sqlite3_column_int64(row, 0);
		put_time(csv, out, csv->last_time);
		for (int column = 1; column < 4; column++)
			put_text(csv, out, column_text(row, column));
		put_column(csv, out, row, 4);
		column_temperatures(row, 5, temperatures);
		for (int i = 0; i < SITE_MAX_SENSORS; i++)
			put_number(csv, out, temperatures[i]);
		fputs(CSV_ROW_END, out);
	}
	return rows == PART_ROWS || next_cable(csv);
}

bool csv_write_part(struct csv *csv, FILE *out)
{
	if (!csv->started)
		put_heading(csv, out);
	csv->started = true;
	return csv->journal ? write_events(csv, out) : write_samples(csv, out);
}
