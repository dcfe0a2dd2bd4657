/* SPDX-License-Identifier: GPL-2.0 */
/* A serial port that is set up and held as a bus, and put back as it was afterwards. */
#ifndef SILOCTL_PORT_H
#define SILOCTL_PORT_H

#include <limits.h>
#include <linux/serial.h>
#include <silobus.h>

#include "latency.h"
#include "port-options.h"

struct port {
	int fd; /* poll() gives POLLHUP when the port hangs up or is unplugged */
	struct silobus_bus *bus;
	struct silobus_bus_info info;
	char error[PATH_MAX + 256]; /* "PATH: " and why port_attach() failed */

	/* What port_detach() puts back. */
	char path[PATH_MAX];
	struct latency latency;
	struct serial_rs485 old_rs485;
	bool rs485_changed;
	bool rts_raised;
};

/* Prints nothing. After a failure the port is as it was, and needs no port_detach(). */
enum silobus_status port_attach(struct port *port, const char *path,
				const struct port_options *options);
/* Also right after a hang-up or an unplug. */
void port_detach(struct port *port);

#endif /* SILOCTL_PORT_H */
