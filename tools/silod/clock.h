/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SILOD_CLOCK_H
#define SILOD_CLOCK_H

#include <stdbool.h>
#include <stdint.h>

#define DAY_S 86400

/* Every age and interval is taken from this clock, which nobody can set. */
int64_t monotonic_ms(void);
void sleep_until(int64_t deadline_ms);

/* Unix seconds, or local YYYY-MM-DD[ HH:MM[:SS]]. With @end, a bare date means its last second. */
bool parse_local_time(const char *text, bool end, int64_t *seconds);

#endif /* SILOD_CLOCK_H */
