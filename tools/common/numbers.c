// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "numbers.h"

const char *scan_decimal(const char *text, double *value)
{
	size_t sign = *text == '-' || *text == '+';
	size_t length = sign + strspn(text + sign, DIGITS);
	size_t point = length;
	char copy[32];

	if (text[point] && strchr(".,", text[point]) && strspn(text + point + 1, DIGITS))
		length += 1 + strspn(text + point + 1, DIGITS);
	if (length == sign || length >= sizeof(copy))
		return NULL;
	memcpy(copy, text, length);
	copy[length] = '\0';
	if (point < length)
		copy[point] = '.';
	*value = strtod(copy, NULL);
	return text + length + strspn(text + length, " ");
}

const char *scan_whole(const char *text, long long *value)
{
	char *end;

	text += strspn(text, " ");
	if (!strspn(text, DIGITS))
		return NULL;
	*value = strtoll(text, &end, strncasecmp(text, "0x", 2) ? 10 : 16);
	return end + strspn(end, " ");
}

bool parse_duration(const char *text, const char *default_unit, double *us)
{
	static const struct unit {
		const char *name;
		double us;
	} units[] = {
		{ "us", 1 },	 { "ms", 1e3 },	   { "s", 1e6 }, { "min", 60e6 },
		{ "h", 3600e6 }, { "d", 86400e6 }, { 0 },
	};
	double number;
	const char *name = scan_decimal(text, &number);

	if (name && !*name)
		name = default_unit;
	for (const struct unit *unit = units; name && unit->name; unit++) {
		if (!strcasecmp(unit->name, name)) {
			*us = number * unit->us;
			return true;
		}
	}
	return false;
}

uint32_t whole_microseconds(double us)
{
	return us > 0 ? (uint32_t)fmax(1, round(us)) : 0;
}
