// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "clock.h"
#include "numbers.h"

/* CLOCK_BOOTTIME also counts the time that a suspended gateway slept. */
int64_t monotonic_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_BOOTTIME, &now);
	return now.tv_sec * 1000LL + now.tv_nsec / 1000000;
}

void sleep_until(int64_t deadline_ms)
{
	const struct timespec deadline = { deadline_ms / 1000, deadline_ms % 1000 * 1000000 };

	while (clock_nanosleep(CLOCK_BOOTTIME, TIMER_ABSTIME, &deadline, NULL) == EINTR)
		;
}

bool parse_local_time(const char *text, bool end, int64_t *seconds)
{
	static const char *const formats[] = { "%F", "%F %R", "%F %T", "%FT%R", "%FT%T", NULL };
	size_t digits = strspn(text, DIGITS);

	if (digits && digits <= 12 && !text[digits]) {
		*seconds = strtoll(text, NULL, 10);
		return true;
	}
	for (size_t i = 0; digits == 4 && formats[i]; i++) {
		struct tm local = { .tm_isdst = -1 };
		const char *rest = strptime(text, formats[i], &local);
		int day = local.tm_mday;

		if (!rest || *rest)
			continue;
		if (end && !i) {
			local.tm_hour = 23;
			local.tm_min = local.tm_sec = 59;
		}
		*seconds = mktime(&local);
		return local.tm_mday == day; /* mktime() takes 30 February for a day in March */
	}
	return false;
}
