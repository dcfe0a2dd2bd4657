/* SPDX-License-Identifier: GPL-2.0 */
/* A site file, read and checked whole. silobus-site.5 describes the format. */
#ifndef SITE_H
#define SITE_H

#include <silobus.h>

#include "bus.h"
#include "daemon.h"
#include "gate.h"
#include "setpoints.h"

#ifndef ARRAY_SIZE
#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))
#endif

#define SITE_MAX_SENSORS 30
#define SITE_MAX_INPUTS 10000
#define SITE_NAME_SIZE SILOBUS_NAME_SIZE
#define SITE_ERROR_SIZE 1024

struct site_slave {
	const struct site_bus *bus;
	const struct silobus_model *model; /* give it to the node: it may be this slave's own */
	struct silobus_slave_info info;
	unsigned int channels;
	bool is_module; /* it has relays for alarms */
};

struct site_silo {
	char name[SITE_NAME_SIZE];
	size_t first_input, input_count;
};

/* One cable, probe or channel. */
struct site_input {
	char name[SITE_NAME_SIZE + 8];
	/* Where it is wired: BUS/MODEL/ADDRESS/CHANNEL. Whatever is stored is keyed by this. */
	char wiring[2 * SITE_NAME_SIZE];
	const struct site_silo *silo;
	const struct site_slave *slave;
	unsigned int channel;
	unsigned int number; /* as SCADA knows it, from 1 */
	int sensors; /* 0: as many as the device reports */
	int first_sensor_height, spacing; /* tenths of a metre */
	bool has_level;
	struct setpoint setpoints[SETPOINTS];
};

struct site {
	const char *name;
	const char *encoding; /* what the file was found to be in */
	struct site_daemon daemon;
	const struct site_gate *gate; /* NULL if there is no such section */

	struct site_bus *buses;
	struct site_slave *slaves;
	struct site_silo *silos;
	struct site_input *inputs;
	size_t bus_count, slave_count, silo_count, input_count;
	unsigned int last_number; /* the highest of the inputs' */

	struct document *document; /* owns the strings */
};

/* On failure returns NULL, with "FILE:LINE: cause" in @error. */
struct site *site_load(const char *path, char error[SITE_ERROR_SIZE]);
void site_free(struct site *site);

const struct site_silo *site_find_silo(const struct site *site, const char *name);
const struct site_input *site_find_wiring(const struct site *site, const char *wiring);
/* The module that has @relay, or NULL. */
const struct site_slave *site_find_module(const struct site *site, const struct relay *relay);

/* Prints what a file that has been loaded amounts to. */
void site_print(const struct site *site);

#endif /* SITE_H */
