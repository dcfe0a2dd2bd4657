// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "numbers.h"
#include "spreadsheet.h"

/* Longer numbers are shown with an exponent. */
#define MAX_PLAIN_DIGITS 11

/* Whether a spreadsheet would run @text, or show it as something else: 007 as 7, 1-3 as a date. */
static bool is_misread(const char *text)
{
	char lead = text[strspn(text, " ")];
	size_t digits = strspn(text, DIGITS);

	if (lead && strchr("=+-@'\t\r", lead))
		return true;
	if (!text[digits])
		return (*text == '0' && digits > 1) || digits > MAX_PLAIN_DIGITS;
	return strpbrk(text, DIGITS) && !text[strspn(text, DIGITS " .,:/-+%$()eE")];
}

void csv_put_text(FILE *out, const char *text)
{
	if (!*text)
		return;
	fputc('"', out);
	if (is_misread(text))
		fputc('\'', out);
	for (; *text; text++) {
		if (*text == '"')
			fputc('"', out);
		fputc(*text, out);
	}
	fputc('"', out);
}

void csv_put_number(FILE *out, const char *number, bool decimal_comma)
{
	for (; *number; number++)
		fputc(*number == '.' && decimal_comma ? ',' : *number, out);
}
