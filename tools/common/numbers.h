/* SPDX-License-Identifier: GPL-2.0 */
/* Numbers and times as people type them, on a command line or in the site file. */
#ifndef COMMON_NUMBERS_H
#define COMMON_NUMBERS_H

#include <stdbool.h>
#include <stdint.h>

#define DIGITS "0123456789"

/* These two return what follows the number and any blanks, or NULL if @text starts with none. */

/* With a decimal point or comma. The program must keep the C locale. */
const char *scan_decimal(const char *text, double *value);
/* Unsigned: decimal, even with leading zeros, or hexadecimal after 0x. */
const char *scan_whole(const char *text, long long *value);

/* A number and us, ms, s, min, h or d. A bare number is in @default_unit, unless that is NULL. */
bool parse_duration(const char *text, const char *default_unit, double *us);
/* To the kernel 0 is a default, which a tiny time must not turn into. */
uint32_t whole_microseconds(double us);

#endif /* COMMON_NUMBERS_H */
