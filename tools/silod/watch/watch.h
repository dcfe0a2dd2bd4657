/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The watch: the one state machine that decides alarms, faults and relays. It has no lock, clock
 * or I/O. Its driver sets @now, calls the functions below, and gets the journal through @emit.
 * Anyone may read its structures; only the files of this directory change them.
 */
#ifndef SILOD_WATCH_H
#define SILOD_WATCH_H

#include "reading.h"
#include "watch/alarm.h"
#include "watch/event.h"
#include "watch/rise.h"

/* In a cable's @shelved, beside the sensors. */
#define LEVEL_BIT (1U << SITE_MAX_SENSORS)

#define MAX_SHELVES 1000
#define MAX_SHELF_MINUTES (366 * 24 * 60)
#define REASON_SIZE 201

struct moment {
	int64_t ms; /* never steps: all ages and limits come from it */
	time_t wall; /* only labels things */
};

/* What the detector makes of a cable's sensors. */
struct verdict {
	uint32_t hot; /* trips the hotspot setpoint */
	uint32_t cool; /* releases it; a sensor in neither stays as it is */
	uint32_t air; /* surely above the grain */
	float excess[SITE_MAX_SENSORS]; /* the alarm's figure, in degrees; NaN if there is none */
};

/* Keeps a fault that flips all the time from filling the journal. */
struct damper {
	int64_t first_ms, last_ms;
	unsigned int flips;
	bool muted;
};

/* A cable's faults, in the terms of the journal. */
struct condition {
	bool temperature_lost, level_lost;
	unsigned int failed_sensors;
	int error_code;
};

/* A fault that the driver reports, since no reading shows it. */
struct trouble {
	bool present, journalled;
	char detail[DETAIL_SIZE];
	struct damper damper;
};

/* In the order of the bits of their register. */
enum fault_kind {
	FAULT_STORAGE,
	FAULT_SCADA_PORT,
	FAULT_STUCK,
	FAULT_RELAY_MODULE,
	FAULT_RELAY_WATCHDOG,
	FAULT_RELAY_MISSING,
	/* These four can strike a whole slave, and the first three a whole bus. */
	FAULT_NO_NODE,
	FAULT_NO_REPLY,
	FAULT_STALE,
	FAULT_DEVICE_ERROR,
	FAULT_ABSENT,
	FAULT_FAILED_SENSORS,
	FAULT_LEVEL_LOST,
	FAULT_KINDS,
	FAULT_NONE = FAULT_KINDS
};

#define SITE_TROUBLES (FAULT_STUCK + 1)

extern const char *const fault_names[FAULT_KINDS];

struct cable {
	const struct site_input *config;
	struct reading reading; /* the latest */
	float rates[SITE_MAX_SENSORS]; /* degrees a day; NaN if there is none */
	struct verdict verdict;
	struct alarm alarms[SETPOINTS];
	uint32_t shelved;
	uint32_t failed; /* the sensors that give no temperature */
	unsigned int known_sensors; /* the most that two readings in a row have had */
	bool confirming; /* it has asked for a second reading */
	bool asked, answered; /* since the start, with nothing left to confirm */
	uint32_t revision; /* grows with each change that must outlive a restart */

	struct rise *rise; /* NULL without a rise setpoint */
	unsigned int reported_sensors;
	struct condition present, journalled;
	struct damper damper;
};

enum relay_reason {
	REASON_ALARM,
	REASON_COMMON, /* an alarm is not acknowledged */
	REASON_HELD, /* found closed at the start, and its cables have not been read */
	REASON_HEALTHY, /* the fault relay */
	RELAY_REASONS
};

/* Sets of relays are masks, with output 1 in bit 0. */
struct module {
	const struct site_slave *slave;
	bool found; /* it has answered since the start */
	uint32_t closed;
	uint32_t reasons[RELAY_REASONS];
	uint32_t explained; /* an alarm has been on for them since the start */
	struct trouble silence, watchdog;
};

/* A sensor, a cable, a silo or, with nothing set, the site. */
struct target {
	const struct site_silo *silo;
	const struct site_input *cable;
	unsigned int sensor; /* from 1 */
};

struct shelf {
	struct target target;
	int64_t until_ms;
	char reason[REASON_SIZE];
};

/* Finds hot spots, and tells grain from air. As free of I/O as the watch. */
struct detector {
	/* Takes in a good reading, and updates @verdict. The same reading may come twice. */
	void (*observe)(struct detector *detector, const struct site_input *cable,
			const struct reading *reading, struct verdict *verdict);
	/* Says why @sensor, from 1, is hot. */
	void (*explain)(struct detector *detector, const struct site_input *cable,
			unsigned int sensor, char *text, size_t size);
};

struct watch {
	const struct site *site;
	struct moment now;
	void (*emit)(void *context, const struct event *event); /* must copy what it keeps */
	void *context;
	struct detector *detector; /* may be NULL */

	struct cable *cables; /* in the order of the site's */
	struct module *modules;
	struct shelf *shelves;
	size_t module_count, shelf_count;
	struct relay common_relay; /* in force */
	struct trouble troubles[SITE_TROUBLES];

	int64_t started_ms;
	bool stopping;
	int64_t serial; /* grows with each trip, so that an operator acknowledges only what he saw */
	uint64_t changes; /* grows when a relay may have to move at once */
	uint32_t shelves_revision;
	struct tally *tallies; /* room for grouping faults */
};

/* watch.c: readings and time. */

/* Ends the program if there is no memory. The caller then sets @emit and @detector. */
struct watch *watch_new(const struct site *site, struct moment now);
void watch_free(struct watch *watch);
struct cable *watch_cable(const struct watch *watch, const struct site_input *config);

#define for_each_cable(each, watch)                \
	for (struct cable *each = (watch)->cables; \
	     (each) < (watch)->cables + (watch)->site->input_count; (each)++)
#define for_each_module(each, watch)                 \
	for (struct module *each = (watch)->modules; \
	     (each) < (watch)->modules + (watch)->module_count; (each)++)

/*
 * Takes in the result of a read, good or not. Returns true if an alarm would change, and wants the
 * cable read again at once; it never asks twice in a row. A replay gives the same reading again.
 */
bool watch_report(struct watch *watch, struct cable *cable, const struct reading *reading);
/* Lets readings go stale and shelves end. A replay, whose readings are far apart, leaves it out. */
void watch_tick(struct watch *watch);
/* The same for one cable's reading. */
void watch_expire(struct watch *watch, struct cable *cable);
/* Journals @event, after filling in its time, and the silo and slave of its cable. */
void watch_note(struct watch *watch, struct event event);
/* Says that the cable has had this many, so that those that it no longer reports count as failed. */
void watch_restore_sensors(struct cable *cable, unsigned int sensors);
/* Gives the rate of rise its past back, unless it has begun anew. */
void watch_restore_rise(struct cable *cable, const struct rise *rise);

/* judge.c: setpoints. */

struct stored_alarm {
	bool upward;
	uint32_t tripped, sounding;
	time_t since;
};

/* Switching a setpoint off or turning it round ends its alarm; other changes wait for readings. */
void watch_set_setpoint(struct watch *watch, struct cable *cable, enum setpoint_id id,
			const struct setpoint *setpoint);
void watch_restore_alarm(struct watch *watch, struct cable *cable, enum setpoint_id id,
			 const struct stored_alarm *stored);
/* Silences the alarms of @target that tripped up to @serial. Returns how many it did. */
unsigned int watch_acknowledge(struct watch *watch, const struct target *target, int64_t serial,
			       const char *source);
/* What a setpoint is compared with, at the worst sensor; NaN and 0 if there is none. */
float cable_measurement(const struct cable *cable, enum setpoint_id id, unsigned int *sensor);
/* It has a rise setpoint and temperatures, but too short a past. */
bool cable_lacks_rate(const struct cable *cable);
bool setpoints_differ(const struct setpoint *a, const struct setpoint *b);

/* shelf.c */

bool target_covers(const struct target *target, const struct site_input *cable);
/* Replaces a shelf of the same target. False if there is no room. No @source, no event. */
bool watch_shelve(struct watch *watch, const struct target *target, int64_t duration_ms,
		  const char *reason, const char *source);
/* False if @target has no shelf of its own. */
bool watch_unshelve(struct watch *watch, const struct target *target, const char *source);
time_t shelf_end(const struct watch *watch, const struct shelf *shelf);

/* condition.c: faults in the journal. */

/* @kind is one of the SITE_TROUBLES. A NULL @detail ends the fault, here and in the next two. */
void watch_set_trouble(struct watch *watch, enum fault_kind kind, const char *detail);
void watch_set_module_silence(struct watch *watch, struct module *module, const char *detail);
void watch_set_module_watchdog(struct watch *watch, struct module *module, const char *detail);
/* Journals something that may happen to a module again and again. */
void watch_note_module(struct watch *watch, struct module *module, const char *type);
/* It gives no temperature, though it is of a model that measures them. */
bool cable_lacks_temperature(const struct cable *cable);
/* It gives no level, though it once did or a setpoint waits for one. */
bool cable_lacks_level(const struct cable *cable);

/* fault.c: faults as the operator sees them. */

/* One cause. The narrowest of @bus, @slave and @cable that is set tells how far it reaches. */
struct fault {
	enum fault_kind kind;
	const struct site_bus *bus;
	const struct site_slave *slave;
	const struct site_input *cable;
	unsigned int cable_count;
	unsigned int failed_sensors; /* of FAULT_FAILED_SENSORS; those that are not shelved */
	int error_code;
	const char *detail;
};

struct summary {
	unsigned int alarms, sounding, faults, overrides, no_rate;
	uint32_t fault_kinds; /* a bit for each */
	bool starting; /* a cable or module has not been asked yet */
};

/* The worst that is not shelved. */
enum fault_kind cable_fault(const struct cable *cable);
bool fault_covers(const struct fault *fault, const struct cable *cable);
/* Visits each cause once, the widest first. */
void watch_faults(const struct watch *watch,
		  void (*visit)(void *context, const struct fault *fault), void *context);
struct summary watch_summary(const struct watch *watch);

/* relay.c */

/* Records the relays that a module has closed. */
void watch_relays_seen(struct watch *watch, struct module *module, uint32_t closed);
/* Returns the relays that must be closed, and records the reasons. */
uint32_t watch_decide_relays(struct watch *watch, struct module *module);
void watch_set_common_relay(struct watch *watch, const struct relay *relay);
/* Opens the fault relay, and no other. */
void watch_stop(struct watch *watch);
/* The bit of @relay, or 0 if it is not on @module. */
uint32_t module_bit(const struct module *module, const struct relay *relay);
bool module_is_up(const struct module *module);
/* It is in use, but on no module of the site, or is the fault relay. */
bool relay_is_missing(const struct site *site, const struct relay *relay);

#endif /* SILOD_WATCH_H */
