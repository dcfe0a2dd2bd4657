/* SPDX-License-Identifier: GPL-2.0 */
/* CSV cells that a spreadsheet shows as they were meant. */
#ifndef COMMON_SPREADSHEET_H
#define COMMON_SPREADSHEET_H

#include <stdbool.h>
#include <stdio.h>

/* Without it, Excel reads the file in the local code page. */
#define CSV_START "\ufeff"
#define CSV_ROW_END "\r\n"

#define DECIMAL_COMMA_DOC "Decimal commas and semicolons, as Russian spreadsheets expect"

static inline char csv_separator(bool decimal_comma)
{
	return decimal_comma ? ';' : ',';
}

/* Quoted, and after an apostrophe if a spreadsheet would run or change it. */
void csv_put_text(FILE *out, const char *text);
/* @number has a decimal point, if it has a fraction. */
void csv_put_number(FILE *out, const char *number, bool decimal_comma);

#endif /* COMMON_SPREADSHEET_H */
