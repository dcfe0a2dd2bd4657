// SPDX-License-Identifier: GPL-2.0
#include "bus.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#define SECOND (1000 * MS)

bool virtual_time(void)
{
	const char *value = getenv("SILOBUS_VIRTUAL_TIME");

	return value && !strcmp(value, "1");
}

uint64_t now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * SECOND + now.tv_nsec;
}

void sleep_ns(uint64_t duration)
{
	struct timespec left = { (time_t)(duration / SECOND), (long)(duration % SECOND) };

	while (nanosleep(&left, &left) && errno == EINTR)
		;
}

int bus_ldisc(void)
{
	FILE *file = fopen("/proc/tty/ldiscs", "re");
	const char prefix[] = SILOBUS_LDISC_NAME " ";
	int number = -1;
	char line[64];

	if (!file)
		return -1;
	while (fgets(line, sizeof(line), file))
		if (!strncmp(line, prefix, strlen(prefix)))
			number = (int)strtol(line + strlen(prefix), NULL, 10);
	fclose(file);
	if (number < 0)
		errno = ENOENT;
	return number;
}

#define open_numbered(format, number, flags)                  \
	({                                                    \
		char path[32];                                \
		snprintf(path, sizeof(path), format, number); \
		open(path, (flags) | O_CLOEXEC);              \
	})

int bus_open_tty(int port)
{
	return open_numbered(VUART_TTY_PATH, port, O_RDWR | O_NOCTTY | O_NONBLOCK);
}

int slave_open(int number, int flags)
{
	return open_numbered("/dev/silo%d", number, flags);
}

int wire_open(int port, unsigned long listen)
{
	int wire = open_numbered(VUART_FAR_PATH, port, O_RDWR);

	if (wire >= 0)
		ioctl(wire, VUART_LISTEN, listen);
	return wire;
}

int bus_open_node(int number, int flags)
{
	return open_numbered("/dev/silobus%d", number, flags);
}

static void close_once(int *fd)
{
	int saved = errno;

	if (*fd >= 0)
		close(*fd);
	*fd = -1;
	errno = saved;
}

void bus_detach(struct test_bus *bus)
{
	close_once(&bus->node);
	close_once(&bus->tty);
}

int bus_attach(struct test_bus *bus)
{
	struct silobus_bus_info info;
	int ldisc = bus_ldisc();

	bus->node = -1;
	bus->tty = ldisc < 0 ? -1 : bus_open_tty(bus->port);
	if (bus->tty >= 0 && !ioctl(bus->tty, TIOCSETD, &ldisc) &&
	    !ioctl(bus->tty, SILOBUS_GET_BUS_INFO, &info)) {
		bus->number = (int)info.number;
		bus->node = bus_open_node(bus->number, O_RDWR);
	}
	if (bus->node >= 0)
		return 0;
	bus_detach(bus);
	return -1;
}

int bus_open(struct test_bus *bus, int port, const struct vuart_config *config)
{
	*bus = (struct test_bus){ .port = port, .tty = -1, .node = -1, .wire = wire_open(port, 0) };
	if (bus->wire >= 0 && !ioctl(bus->wire, VUART_RESET) &&
	    (!config || !ioctl(bus->wire, VUART_SET_CONFIG, config)) && !bus_attach(bus))
		return 0;
	close_once(&bus->wire);
	return -1;
}

void bus_close(struct test_bus *bus)
{
	/* A stuck transmitter would hold up close(). */
	ioctl(bus->wire, VUART_RESET);
	bus_detach(bus);
	close_once(&bus->wire);
}

int bus_set_flags(const struct test_bus *bus, uint32_t flags)
{
	struct silobus_bus_info info;

	if (ioctl(bus->node, SILOBUS_GET_BUS_INFO, &info))
		return -1;
	info.config.flags |= flags;
	return ioctl(bus->node, SILOBUS_SET_BUS_CONFIG, &info.config);
}

int bus_declare_fifo(const struct test_bus *bus, uint16_t trigger)
{
	struct silobus_bus_info info;

	if (ioctl(bus->node, SILOBUS_GET_BUS_INFO, &info))
		return -1;
	info.config.rx_trigger = trigger;
	info.config.rx_idle_tenths = 40;
	return ioctl(bus->node, SILOBUS_SET_BUS_CONFIG, &info.config);
}

struct silobus_settings bus_settings(enum silobus_framing framing, uint8_t address)
{
	bool rtu = framing == SILOBUS_FRAMING_RTU;
	struct silobus_settings settings = {
		.flags = framing == SILOBUS_FRAMING_DCON ? SILOBUS_SETTINGS_DCON_CHECKSUM : 0,
		.baud = 9600,
		.address = address,
		.framing = framing,
		.data_bits = 8,
		.parity = rtu ? SILOBUS_PARITY_EVEN : SILOBUS_PARITY_NONE,
		.stop_bits = 1,
		.timeout_us = 100000,
	};

	if (!virtual_time()) {
		settings.timeout_us = 5000000;
		settings.pause_us = 1000000;
		settings.quiet_us = 100000;
		/* Or each DCON reply would wait out that pause. */
		settings.flags = 0;
	}
	return settings;
}

int bus_add_slave(const struct test_bus *bus, const struct silobus_settings *settings,
		  uint32_t number)
{
	struct silobus_slave_info info = { .number = number, .settings = *settings };

	return ioctl(bus->node, SILOBUS_ADD_SLAVE, &info) ? -1 : (int)info.number;
}

int bus_open_slave(const struct test_bus *bus, const struct silobus_settings *settings)
{
	int number = bus_add_slave(bus, settings, SILOBUS_ANY_NUMBER);

	return number < 0 ? -1 : slave_open(number, O_RDWR);
}

static void point_pair(struct exchange *exchange)
{
	exchange->pair.request = (uintptr_t)exchange->request.data;
	exchange->pair.request_len = exchange->request.len;
	exchange->pair.reply = (uintptr_t)exchange->reply.data;
	if (!exchange->pair.reply_size)
		exchange->pair.reply_size = SILOBUS_MAX_PAYLOAD;
}

int transact(int slave, struct exchange *exchanges, unsigned int count, uint32_t flags)
{
	struct silobus_pair pairs[SILOBUS_MAX_PAIRS];
	struct silobus_transaction transaction = {
		.pairs = (uintptr_t)pairs,
		.num_pairs = count,
		.flags = flags,
	};

	if (count > SILOBUS_MAX_PAIRS) {
		errno = E2BIG;
		return -1;
	}
	for (unsigned int i = 0; i < count; i++) {
		point_pair(&exchanges[i]);
		pairs[i] = exchanges[i].pair;
	}
	if (ioctl(slave, SILOBUS_TRANSACT, &transaction))
		return -1;
	for (unsigned int i = 0; i < count; i++) {
		exchanges[i].pair = pairs[i];
		exchanges[i].reply.len = pairs[i].reply_len;
	}
	return 0;
}

int bus_transact(const struct test_bus *bus, const struct silobus_settings *settings,
		 struct exchange *exchange)
{
	struct silobus_bus_transaction request = {
		.transaction = { .pairs = (uintptr_t)&exchange->pair, .num_pairs = 1 },
		.settings = *settings,
	};

	point_pair(exchange);
	if (ioctl(bus->node, SILOBUS_BUS_TRANSACT, &request))
		return -1;
	exchange->reply.len = exchange->pair.reply_len;
	return 0;
}

struct exchange ask(int slave, struct bytes request)
{
	struct exchange exchange = { .request = request };

	transact(slave, &exchange, 1, 0);
	return exchange;
}

const char *outcome_name(unsigned int outcome)
{
	static const char *const names[] = {
		"not_run",	   "reply",	   "sent",	 "exception",  "no_reply",
		"truncated",	   "bad_checksum", "line_error", "garbage",    "echo_mismatch",
		"unexpected_echo", "busy_line",	   "overflow",	 "port_error",
	};

	return outcome < sizeof(names) / sizeof(*names) ? names[outcome] : "unknown";
}

const char *sysfs_text(const char *format, ...)
{
	static __thread char value[128];
	char path[128] = "/sys/class/silobus/";
	size_t prefix = strlen(path);
	va_list args;
	FILE *file;

	va_start(args, format);
	vsnprintf(path + prefix, sizeof(path) - prefix, format, args);
	va_end(args);

	file = fopen(path, "re");
	if (!file)
		return "";
	if (!fgets(value, sizeof(value), file))
		value[0] = '\0';
	fclose(file);
	value[strcspn(value, "\n")] = '\0';
	return value;
}

bool sysfs_write(const char *path, const char *text)
{
	int fd = open(path, O_WRONLY | O_CLOEXEC);
	bool done = fd >= 0 && write(fd, text, strlen(text)) > 0;

	if (fd >= 0)
		close(fd);
	return done;
}

long sysfs_counter(const char *kind, int number, const char *name)
{
	const char *value = sysfs_text("%s%d/statistics/%s", kind, number, name);

	return *value ? strtol(value, NULL, 10) : -1;
}
