/* SPDX-License-Identifier: GPL-2.0 */
/* The options of `siloctl attach`, which are also the keys of [bus]. */
#ifndef COMMON_PORT_OPTIONS_H
#define COMMON_PORT_OPTIONS_H

#include <stdbool.h>
#include <stdint.h>

/* All zero is a plain port. */
struct port_options {
	bool echo;
	bool parity_fallback;
	bool keep_latency; /* leave the receive latency as it is */
	bool hold_rts; /* excludes RS-485 mode */
	bool rs485; /* turn the kernel's RS-485 mode on, with the next three */
	bool rts_active_low;
	uint32_t rts_before_us; /* rounded up to milliseconds */
	uint32_t rts_after_us; /* likewise */
	uint32_t delivery_us; /* 0 chooses a safe value for the port */
	uint32_t delivery_chars; /* likewise */
};

#endif /* COMMON_PORT_OPTIONS_H */
