/* SPDX-License-Identifier: GPL-2.0 */
/* A bus on a virtual UART, through the bare ioctls. Failures give -1 and errno. */
#ifndef SELFTESTS_BUS_H
#define SELFTESTS_BUS_H

#include <sys/ioctl.h>

#include "../vuart/vuart.h"
#include "frames.h"

#define US 1000ULL
#define MS 1000000ULL

bool virtual_time(void);
uint64_t now_ns(void);
void sleep_ns(uint64_t duration);

struct test_bus {
	int port; /* n in /dev/ttyVUn */
	int number; /* N in /dev/silobusN */
	int tty; /* holds the discipline */
	int node; /* /dev/silobusN */
	int wire; /* /dev/vuartn, for ioctls and write(); it hears nothing */
};

/* The discipline's number, from /proc/tty/ldiscs. */
int bus_ldisc(void);
int bus_open_tty(int port);
int bus_open_node(int number, int flags);
/* Opens /dev/vuartn with a mask for VUART_LISTEN. */
int wire_open(int port, unsigned long listen);
/* Resets a port, gives it @config unless that is NULL, and attaches it. */
int bus_open(struct test_bus *bus, int port, const struct vuart_config *config);
/* The two halves of bus_open() and bus_close() that leave the wire as it is. */
int bus_attach(struct test_bus *bus);
void bus_detach(struct test_bus *bus);
void bus_close(struct test_bus *bus);
/* Adds to the &enum silobus_bus_flag mask in force. */
int bus_set_flags(const struct test_bus *bus, uint32_t flags);
/* Tells the driver the receive trigger, and a 16550's idle timeout of four characters. */
int bus_declare_fifo(const struct test_bus *bus, uint16_t trigger);

/*
 * 9600 baud; 8E1 for RTU and 8N1 otherwise; no retries. In virtual time the
 * timeout is 100 ms, DCON has checksums and the rest is default. In real time the
 * timeout and pause are long, so that a stalled machine fails no exchange.
 */
struct silobus_settings bus_settings(enum silobus_framing framing, uint8_t address);
/* Returns N of the new /dev/siloN; @number may be SILOBUS_ANY_NUMBER. */
int bus_add_slave(const struct test_bus *bus, const struct silobus_settings *settings,
		  uint32_t number);
int slave_open(int number, int flags);
/* Adds a slave with any number and opens it for reading and writing. */
int bus_open_slave(const struct test_bus *bus, const struct silobus_settings *settings);

/* A pair with its buffers. Fill in @request, and any options in @pair. */
struct exchange {
	struct bytes request;
	struct bytes reply;
	struct silobus_pair pair;
};

/* Runs exchanges as one transaction. A reply_size of 0 is made the largest. */
int transact(int slave, struct exchange *exchanges, unsigned int count, uint32_t flags);
int bus_transact(const struct test_bus *bus, const struct silobus_settings *settings,
		 struct exchange *exchange);
/* One plain pair. If the ioctl fails, the outcome is NOT_RUN and errno is set. */
struct exchange ask(int slave, struct bytes request);

/* The name that sysfs gives an outcome. */
const char *outcome_name(unsigned int outcome);
/* A file below /sys/class/silobus/, without its newline; "" if it is missing. */
__attribute__((format(printf, 1, 2))) const char *sysfs_text(const char *format, ...);
/* A file of statistics/ in "silobus" or "silo" @number; -1 if it is missing. */
long sysfs_counter(const char *kind, int number, const char *name);
/* Writes any file of /sys or /proc. Sets errno if it fails. */
bool sysfs_write(const char *path, const char *text);

#endif /* SELFTESTS_BUS_H */
