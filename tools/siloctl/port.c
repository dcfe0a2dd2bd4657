// SPDX-License-Identifier: GPL-2.0
/* Open a serial port, make a bus of it, and put everything back afterwards. */

#include <errno.h>
#include <fcntl.h>
#include <linux/kd.h>
#include <linux/tty.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <unistd.h>

#include "port.h"

/* Without O_NONBLOCK, open() would wait for a carrier. */
#define OPEN_FLAGS (O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC)

__attribute__((format(printf, 3, 4))) static enum silobus_status
port_fail(struct port *port, enum silobus_status status, const char *format, ...)
{
	char cause[255];
	va_list args;

	va_start(args, format);
	vsnprintf(cause, sizeof(cause), format, args);
	va_end(args);
	snprintf(port->error, sizeof(port->error), "%s: %s", port->path, cause);

	return status;
}

static enum silobus_status library_result(struct port *port, enum silobus_status status)
{
	return status ? port_fail(port, status, "%s", silobus_error_message()) : SILOBUS_OK;
}

static enum silobus_status open_failure(struct port *port)
{
	switch (errno) {
	case ENOENT:
	case ENODEV:
	case ENXIO:
		return port_fail(port, SILOBUS_ERR_NOT_FOUND,
				 "no such port; check its name and that the adapter is plugged in");
	case EACCES:
	case EPERM:
		return port_fail(port, SILOBUS_ERR_PERMISSION, "permission denied; run as root");
	case EISDIR:
		return port_fail(port, SILOBUS_ERR_UNSUPPORTED, "not a serial port");
	case EBUSY:
		return port_fail(port, SILOBUS_ERR_BUSY,
				 "the port is busy; siloctl doctor names the program that has it");
	default:
		return port_fail(port, SILOBUS_ERR_SYSTEM, "cannot open the port: %m");
	}
}

static enum silobus_status check_port(struct port *port)
{
	struct serial_struct serial;
	int discipline, current;
	enum silobus_status status;

	if (ioctl(port->fd, TIOCGETD, &current)) {
		if (errno != EIO)
			return port_fail(port, SILOBUS_ERR_UNSUPPORTED, "not a serial port");
		return port_fail(port, SILOBUS_ERR_GONE, "the port has hung up");
	}

	if (ioctl(port->fd, KDGKBTYPE, &(char){ 0 }) == 0)
		return port_fail(port, SILOBUS_ERR_UNSUPPORTED,
				 "a virtual console, not a serial port");

	status = library_result(port, silobus_find_discipline(&discipline));
	if (status)
		return status;
	/* Root gets past TIOCEXCL, and setting the same discipline again would succeed. */
	if (current == discipline)
		return port_fail(port, SILOBUS_ERR_BUSY,
				 "the port is attached already; see siloctl list");

	/* The 8250 driver makes nodes for ports that it did not find. They fail all I/O. */
	if (ioctl(port->fd, TIOCGSERIAL, &serial) == 0 && serial.type == PORT_UNKNOWN &&
	    ioctl(port->fd, TIOCMGET, &current) && errno == EIO)
		return port_fail(port, SILOBUS_ERR_NOT_FOUND, "there is no UART behind this name");

	return SILOBUS_OK;
}

static enum silobus_status enable_rs485(struct port *port, const struct port_options *options)
{
	const unsigned int polarity = SER_RS485_RTS_ON_SEND | SER_RS485_RTS_AFTER_SEND;
	struct serial_rs485 wanted, got;

	if (ioctl(port->fd, TIOCGRS485, &port->old_rs485))
		goto unsupported;

	/* Flags that the board set, such as bus termination, stay. */
	wanted = port->old_rs485;
	wanted.flags &= ~polarity;
	wanted.flags |= SER_RS485_ENABLED | (options->rts_active_low ? SER_RS485_RTS_AFTER_SEND :
								       SER_RS485_RTS_ON_SEND);
	wanted.delay_rts_before_send = howmany(options->rts_before_us, 1000);
	wanted.delay_rts_after_send = howmany(options->rts_after_us, 1000);

	got = wanted;
	if (ioctl(port->fd, TIOCSRS485, &got))
		goto unsupported;
	port->rs485_changed = true;

	/* Drivers drop what they cannot do, and report success. */
	if ((got.flags ^ wanted.flags) & (SER_RS485_ENABLED | polarity) ||
	    got.delay_rts_before_send != wanted.delay_rts_before_send ||
	    got.delay_rts_after_send != wanted.delay_rts_after_send)
		return port_fail(port, SILOBUS_ERR_UNSUPPORTED,
				 "the port does not support this RTS polarity or these RTS delays");
	return SILOBUS_OK;

unsupported:
	return port_fail(port, SILOBUS_ERR_UNSUPPORTED,
			 "the port has no RS-485 mode; an adapter that switches direction by "
			 "itself needs none");
}

static enum silobus_status raise_rts(struct port *port)
{
	const int rts = TIOCM_RTS;
	struct serial_rs485 rs485;
	int before, after;

	/* In this mode TIOCMGET shows RTS as it was asked for, not as it is. */
	if (ioctl(port->fd, TIOCGRS485, &rs485) == 0 && rs485.flags & SER_RS485_ENABLED)
		return port_fail(port, SILOBUS_ERR_UNSUPPORTED,
				 "cannot hold RTS high: the port is in RS-485 mode");

	if (ioctl(port->fd, TIOCMGET, &before) || ioctl(port->fd, TIOCMBIS, &rts) ||
	    ioctl(port->fd, TIOCMGET, &after) || !(after & rts))
		return port_fail(port, SILOBUS_ERR_UNSUPPORTED,
				 "cannot hold RTS high: the port has none");

	port->rts_raised = !(before & rts);
	return SILOBUS_OK;
}

static enum silobus_status configure_bus(struct port *port, const struct port_options *options)
{
	struct silobus_bus_config *config = &port->info.config;
	struct serial_rs485 rs485;
	enum silobus_status status;

	status = library_result(port, silobus_bus_get_info(port->bus, &port->info));
	if (status)
		return status;

	if (options->echo)
		config->flags |= SILOBUS_BUS_ECHO;
	if (options->parity_fallback)
		config->flags |= SILOBUS_BUS_PARITY_FALLBACK;

	latency_allowance(&port->latency, port->fd, config);
	if (options->delivery_us)
		config->delivery_us = options->delivery_us;
	if (options->delivery_chars)
		config->delivery_chars = options->delivery_chars;

	/* The device tree may have turned the mode on without us. */
	if (ioctl(port->fd, TIOCGRS485, &rs485) == 0 && rs485.flags & SER_RS485_ENABLED) {
		config->rts_before_us = rs485.delay_rts_before_send * 1000;
		config->rts_after_us = rs485.delay_rts_after_send * 1000;
	}

	return library_result(port, silobus_bus_set_config(port->bus, config));
}

enum silobus_status port_attach(struct port *port, const char *path,
				const struct port_options *options)
{
	enum silobus_status status;

	*port = (struct port){ .fd = -1 };
	snprintf(port->path, sizeof(port->path), "%s", path);
	if (options->hold_rts && options->rs485)
		return port_fail(port, SILOBUS_ERR_INVALID,
				 "RTS cannot be held high in RS-485 mode, which switches it");

	port->fd = open(path, OPEN_FLAGS);
	if (port->fd < 0)
		return open_failure(port);

	/* Attach before anything is changed: only that shows that nobody else has the port. */
	status = check_port(port) ?: library_result(port, silobus_attach(port->fd, &port->bus));
	if (status) {
		close(port->fd);
		port->fd = -1;
		return status;
	}

	latency_open(&port->latency, port->fd);
	if (!options->keep_latency)
		latency_lower(&port->latency, port->fd);
	if (options->rs485)
		status = enable_rs485(port, options);
	else if (options->hold_rts)
		status = raise_rts(port);

	status = status ?: configure_bus(port, options);
	if (status)
		port_detach(port);

	return status;
}

void port_detach(struct port *port)
{
	const int discipline = N_TTY;
	const int rts = TIOCM_RTS;

	silobus_bus_close(port->bus);
	port->bus = NULL;

	/* Detach first, so that no request is on the wire while the port changes. */
	if (ioctl(port->fd, TIOCSETD, &discipline) && errno == EIO) {
		/* A hang-up has killed the descriptor, but not the port's settings. */
		close(port->fd);
		port->fd = latency_port_exists(&port->latency) ? open(port->path, OPEN_FLAGS) : -1;
	}

	if (port->rs485_changed)
		ioctl(port->fd, TIOCSRS485, &port->old_rs485);
	if (port->rts_raised)
		ioctl(port->fd, TIOCMBIC, &rts);
	latency_close(&port->latency, port->fd);

	if (port->fd >= 0)
		close(port->fd);
	port->fd = -1;
}
