// SPDX-License-Identifier: GPL-2.0
/* All that stops silod from watching or from sounding, grouped by its cause. */
#include <string.h>

#include "alloc.h"
#include "watch/internal.h"

#define SHARED_KINDS (FAULT_DEVICE_ERROR - FAULT_NO_NODE + 1)

const char *const fault_names[FAULT_KINDS] = {
	"storage",	 "scada_port",	   "stuck",	 "relay_module", "relay_watchdog",
	"relay_missing", "no_node",	   "no_reply",	 "stale",	 "device_error",
	"absent",	 "failed_sensors", "level_lost",
};

/* The cables of a slave or a bus, and those of them that have each fault that can be shared. */
struct tally {
	unsigned int cables, slaves;
	unsigned int struck[SHARED_KINDS];
	const struct cable *example[SHARED_KINDS];
	unsigned int same_error; /* cables with the code of the first device error */
};

struct visitor {
	const struct watch *watch;
	void (*visit)(void *context, const struct fault *fault);
	void *context;
};

struct tally *tallies_new(const struct site *site)
{
	return xcalloc(site->slave_count + site->bus_count, sizeof(struct tally));
}

static struct tally *slave_tally(const struct watch *watch, const struct site_slave *slave)
{
	return &watch->tallies[slave - watch->site->slaves];
}

static struct tally *bus_tally(const struct watch *watch, const struct site_bus *bus)
{
	return &watch->tallies[watch->site->slave_count + (bus - watch->site->buses)];
}

static bool temperatures_matter(const struct cable *cable)
{
	unsigned int sensors = cable->reading.sensors ?: SITE_MAX_SENSORS;

	return ((1U << sensors) - 1) & ~cable->shelved;
}

static bool is_watched(const struct cable *cable)
{
	return temperatures_matter(cable) ||
	       (!(cable->shelved & LEVEL_BIT) && has_level_setpoint(cable));
}

enum fault_kind cable_fault(const struct cable *cable)
{
	static const enum fault_kind by_quality[] = {
		[QUALITY_PENDING] = FAULT_NONE,
		[QUALITY_STALE] = FAULT_STALE,
		[QUALITY_NO_NODE] = FAULT_NO_NODE,
		[QUALITY_NO_REPLY] = FAULT_NO_REPLY,
		[QUALITY_DEVICE_ERROR] = FAULT_DEVICE_ERROR,
		[QUALITY_ABSENT] = FAULT_ABSENT,
	};
	const struct reading *reading = &cable->reading;

	if (!is_watched(cable))
		return FAULT_NONE;
	if (reading->quality != QUALITY_GOOD)
		return by_quality[reading->quality];
	if (temperatures_matter(cable) && reading->error_code)
		return FAULT_DEVICE_ERROR;
	if (temperatures_matter(cable) && !reading->sensors && cable_lacks_temperature(cable))
		return FAULT_ABSENT;
	if (cable->failed & ~cable->shelved)
		return FAULT_FAILED_SENSORS;
	return cable_lacks_level(cable) ? FAULT_LEVEL_LOST : FAULT_NONE;
}

static bool misses_relay(const struct site *site, const struct cable *cable)
{
	for (int id = 0; id < SETPOINTS; id++) {
		const struct setpoint *setpoint = &cable->alarms[id].setpoint;

		if (setpoint->used && relay_is_missing(site, &setpoint->relay))
			return true;
	}
	return false;
}

bool fault_covers(const struct fault *fault, const struct cable *cable)
{
	const struct site_slave *slave = cable->config->slave;

	if (fault->cable)
		return fault->cable == cable->config;
	return (fault->slave ? fault->slave == slave : fault->bus == slave->bus) &&
	       cable_fault(cable) == fault->kind;
}

static bool can_be_shared(enum fault_kind kind)
{
	return kind >= FAULT_NO_NODE && kind <= FAULT_DEVICE_ERROR;
}

static void add_to_tally(struct tally *tally, const struct cable *cable, enum fault_kind kind)
{
	tally->cables++;
	if (can_be_shared(kind) && !tally->struck[kind - FAULT_NO_NODE]++)
		tally->example[kind - FAULT_NO_NODE] = cable;
	if (kind == FAULT_DEVICE_ERROR)
		tally->same_error += cable->reading.error_code ==
				     tally->example[kind - FAULT_NO_NODE]->reading.error_code;
}

static void count_cables(const struct watch *watch)
{
	const struct site *site = watch->site;

	memset(watch->tallies, 0, (site->slave_count + site->bus_count) * sizeof(struct tally));
	for_each_cable(cable, watch) {
		const struct site_slave *slave = cable->config->slave;
		enum fault_kind kind = cable_fault(cable);

		if (!is_watched(cable))
			continue;
		bus_tally(watch, slave->bus)->slaves += !slave_tally(watch, slave)->cables;
		add_to_tally(slave_tally(watch, slave), cable, kind);
		add_to_tally(bus_tally(watch, slave->bus), cable, kind);
	}
}

static bool bus_is_cause(const struct watch *watch, const struct site_bus *bus, int shared)
{
	const struct tally *tally = bus_tally(watch, bus);

	return shared != FAULT_DEVICE_ERROR - FAULT_NO_NODE && tally->slaves > 1 &&
	       tally->struck[shared] == tally->cables;
}

static bool slave_is_cause(const struct watch *watch, const struct site_slave *slave, int shared)
{
	const struct tally *tally = slave_tally(watch, slave);

	/* Cables have errors of their own, too. */
	if (shared == FAULT_DEVICE_ERROR - FAULT_NO_NODE)
		return tally->cables > 1 && tally->same_error == tally->cables;
	return tally->struck[shared] > 1 || (tally->struck[shared] && tally->cables == 1);
}

static void report(const struct visitor *visitor, struct fault fault)
{
	if (fault.cable) {
		fault.slave = fault.cable->slave;
		fault.cable_count = 1;
	}
	if (fault.slave)
		fault.bus = fault.slave->bus;
	visitor->visit(visitor->context, &fault);
}

static void report_trouble(const struct visitor *visitor, const struct trouble *trouble,
			   enum fault_kind kind, const struct site_slave *slave)
{
	if (trouble->present)
		report(visitor,
		       (struct fault){ .kind = kind, .slave = slave, .detail = trouble->detail });
}

static void report_shared(const struct visitor *visitor, const struct tally *tally, int shared,
			  struct fault fault)
{
	fault.kind = FAULT_NO_NODE + shared;
	fault.cable_count = tally->struck[shared];
	fault.error_code = tally->example[shared]->reading.error_code;
	fault.detail = tally->example[shared]->reading.detail;
	report(visitor, fault);
}

static void report_buses_and_slaves(const struct visitor *visitor, int shared)
{
	const struct watch *watch = visitor->watch;
	const struct site *site = watch->site;

	for (const struct site_bus *bus = site->buses; bus < site->buses + site->bus_count; bus++)
		if (bus_is_cause(watch, bus, shared))
			report_shared(visitor, bus_tally(watch, bus), shared,
				      (struct fault){ .bus = bus });
	for (size_t i = 0; i < site->slave_count; i++) {
		const struct site_slave *slave = &site->slaves[i];

		if (slave_is_cause(watch, slave, shared) &&
		    !bus_is_cause(watch, slave->bus, shared))
			report_shared(visitor, slave_tally(watch, slave), shared,
				      (struct fault){ .slave = slave });
	}
}

static void report_cable(const struct visitor *visitor, const struct cable *cable)
{
	struct fault fault = {
		.kind = cable_fault(cable),
		.cable = cable->config,
		.error_code = cable->reading.error_code,
		.detail = cable->reading.detail,
	};

	if (fault.kind == FAULT_FAILED_SENSORS)
		fault.failed_sensors = __builtin_popcount(cable->failed & ~cable->shelved);
	if (fault.kind != FAULT_NONE &&
	    !(can_be_shared(fault.kind) && slave_is_cause(visitor->watch, cable->config->slave,
							  (int)fault.kind - FAULT_NO_NODE)))
		report(visitor, fault);
	if (misses_relay(visitor->watch->site, cable))
		report(visitor,
		       (struct fault){ .kind = FAULT_RELAY_MISSING, .cable = cable->config });
}

void watch_faults(const struct watch *watch,
		  void (*visit)(void *context, const struct fault *fault), void *context)
{
	const struct visitor visitor = { watch, visit, context };

	for (int kind = 0; kind < SITE_TROUBLES; kind++)
		report_trouble(&visitor, &watch->troubles[kind], kind, NULL);
	for_each_module(module, watch) {
		report_trouble(&visitor, &module->silence, FAULT_RELAY_MODULE, module->slave);
		report_trouble(&visitor, &module->watchdog, FAULT_RELAY_WATCHDOG, module->slave);
	}
	if (relay_is_missing(watch->site, &watch->common_relay))
		report(&visitor, (struct fault){ .kind = FAULT_RELAY_MISSING });
	count_cables(watch);
	for (int shared = 0; shared < SHARED_KINDS; shared++)
		report_buses_and_slaves(&visitor, shared);
	for_each_cable(cable, watch)
		report_cable(&visitor, cable);
}

static void count_fault(void *context, const struct fault *fault)
{
	struct summary *summary = context;

	summary->faults++;
	summary->fault_kinds |= 1U << fault->kind;
}

struct summary watch_summary(const struct watch *watch)
{
	struct summary summary = {
		.overrides = memcmp(&watch->common_relay, &watch->site->daemon.common_relay,
				    sizeof(struct relay)) != 0,
	};

	watch_faults(watch, count_fault, &summary);
	for_each_module(module, watch)
		summary.starting |= !module->found && !module->silence.present;
	for_each_cable(cable, watch) {
		summary.starting |= !cable->asked;
		summary.no_rate += temperatures_matter(cable) && cable_lacks_rate(cable);
		for (int id = 0; id < SETPOINTS; id++) {
			const struct alarm *alarm = &cable->alarms[id];

			summary.alarms += alarm_tripped(alarm) != 0;
			summary.sounding += alarm_sounding(alarm) != 0;
			summary.overrides +=
				setpoints_differ(&alarm->setpoint, &cable->config->setpoints[id]);
		}
	}
	return summary;
}
