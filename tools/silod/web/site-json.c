// SPDX-License-Identifier: GPL-2.0
/* The whole site as JSON, from one moment: the lock is held throughout. */
#include <math.h>
#include <stdlib.h>

#include "web/cable-json.h"
#include "web/routes.h"

struct ranked_alarm {
	const struct cable *cable;
	enum setpoint_id id;
	bool sounding;
	float excess;
};

struct extremes {
	float min, max, rise;
};

struct listing {
	struct json *json;
	const struct watch *watch;
};

/* Whether or not it is shelved, and also while it is not read yet. */
static bool is_faulty(const struct cable *cable)
{
	return cable_lacks_temperature(cable) || cable->failed || cable->reading.error_code ||
	       cable_lacks_level(cable);
}

static bool fault_is_shelved(const struct cable *cable)
{
	return cable->shelved && cable_fault(cable) == FAULT_NONE;
}

/* @grain leaves out sensors that are in the air or shelved. */
static struct extremes find_extremes(const struct cable *cables, size_t count, bool grain)
{
	struct extremes found = { NAN, NAN, NAN };

	for (const struct cable *cable = cables; cable < cables + count; cable++) {
		uint32_t skipped = grain ? cable->verdict.air | cable->shelved : 0;

		for (unsigned int i = 0; i < cable->reading.sensors; i++) {
			if (skipped >> i & 1)
				continue;
			found.min = fminf(found.min, cable->reading.temperatures[i]);
			found.max = fmaxf(found.max, cable->reading.temperatures[i]);
			found.rise = fmaxf(found.rise, cable->rates[i]);
		}
	}
	return found;
}

static void put_silo(struct json *json, const struct watch *watch, const struct site_silo *silo)
{
	const struct cable *cables = &watch->cables[silo->first_input];
	struct extremes extremes = find_extremes(cables, silo->input_count, true);
	unsigned int alarms = 0, sounding = 0, faults = 0;
	bool shelved = false;

	if (isnan(extremes.max))
		extremes = find_extremes(cables, silo->input_count, false);
	for (const struct cable *cable = cables; cable < cables + silo->input_count; cable++) {
		for (int id = 0; id < SETPOINTS; id++) {
			alarms += alarm_tripped(&cable->alarms[id]) != 0;
			sounding += alarm_sounding(&cable->alarms[id]) != 0;
		}
		faults += is_faulty(cable) && !fault_is_shelved(cable);
		shelved |= cable->shelved;
	}
	json_open(json, NULL, '{');
	json_text(json, "silo", silo->name);
	json_number(json, "cable_count", (double)silo->input_count);
	json_number(json, "min", extremes.min);
	json_number(json, "max", extremes.max);
	json_number(json, "rise", extremes.rise);
	json_number(json, "alarm_count", alarms);
	json_number(json, "unacknowledged_count", sounding);
	json_number(json, "fault_count", faults);
	json_boolean(json, "shelved", shelved);
	json_close(json, '}');
}

/* An alarm whose sensors cannot be read may be the worst of all. */
static struct ranked_alarm rank(const struct cable *cable, enum setpoint_id id)
{
	const struct alarm *alarm = &cable->alarms[id];
	unsigned int sensor;
	float excess = cable_measurement(cable, id, &sensor) - (float)alarm->setpoint.value / 10;

	if (!alarm->setpoint.upward)
		excess = -excess;
	return (struct ranked_alarm){ cable, id, alarm_sounding(alarm),
				      isnan(excess) ? INFINITY : excess };
}

/* Degrees, metres and percent do not compare, so levels come after temperatures. */
static int compare_alarms(const void *first, const void *second)
{
	const struct ranked_alarm *a = first, *b = second;

	if (a->sounding != b->sounding)
		return b->sounding - a->sounding;
	if ((a->id < SETPOINT_T1) != (b->id < SETPOINT_T1))
		return a->id < SETPOINT_T1 ? 1 : -1;
	if (a->excess != b->excess)
		return a->excess > b->excess ? -1 : 1;
	return a->cable != b->cable ? (int)(a->cable - b->cable) : (int)a->id - (int)b->id;
}

static bool put_alarms(struct json *json, const struct watch *watch, size_t count)
{
	struct ranked_alarm *ranked = calloc(count + 1, sizeof(*ranked)), *end = ranked;

	if (!ranked)
		return false;
	for_each_cable(cable, watch)
		for (int id = 0; id < SETPOINTS; id++)
			if (alarm_tripped(&cable->alarms[id]))
				*end++ = rank(cable, id);
	qsort(ranked, count, sizeof(*ranked), compare_alarms);
	json_open(json, "alarms", '[');
	for (const struct ranked_alarm *each = ranked; each < end; each++) {
		json_open(json, NULL, '{');
		put_cable_names(json, each->cable->config);
		put_alarm(json, watch, each->cable, each->id);
		json_close(json, '}');
	}
	json_close(json, ']');
	free(ranked);
	return true;
}

static void put_faulty_cable(struct json *json, const struct cable *cable)
{
	json_open(json, NULL, '{');
	put_cable_names(json, cable->config);
	put_condition(json, cable);
	json_boolean(json, "shelved", fault_is_shelved(cable));
	json_close(json, '}');
}

static void put_struck_silos(struct json *json, const struct watch *watch,
			     const struct fault *fault)
{
	const struct site_silo *last = NULL;

	if (fault->cable) {
		json_text(json, NULL, fault->cable->silo->name);
		return;
	}
	for_each_cable(cable, watch) {
		if (cable->config->silo == last || !fault_covers(fault, cable))
			continue;
		last = cable->config->silo;
		json_text(json, NULL, last->name);
	}
}

static void put_cause(void *context, const struct fault *fault)
{
	const struct listing *listing = context;
	struct json *json = listing->json;

	json_open(json, NULL, '{');
	json_text(json, "kind", fault_names[fault->kind]);
	json_text(json, "bus", fault->bus ? fault->bus->name : NULL);
	json_text(json, "slave", fault->slave ? fault->slave->info.name : NULL);
	put_cable_names(json, fault->cable);
	json_number(json, "cable_count", fault->cable_count);
	json_open(json, "silos", '[');
	put_struck_silos(json, listing->watch, fault);
	json_close(json, ']');
	json_number(json, "failed_sensors", fault->failed_sensors);
	json_number(json, "error_code", fault->error_code);
	json_text(json, "detail", fault->detail);
	json_close(json, '}');
}

static void put_shelf(struct json *json, const struct watch *watch, const struct shelf *shelf)
{
	const struct target *target = &shelf->target;

	json_open(json, NULL, '{');
	json_text(json, "silo", target->silo->name);
	json_nonzero(json, "input", target->cable ? target->cable->number : 0);
	json_text(json, "cable", target->cable ? target->cable->name : NULL);
	json_nonzero(json, "sensor", target->sensor);
	json_nonzero(json, "until", shelf_end(watch, shelf));
	json_text(json, "reason", shelf->reason);
	json_close(json, '}');
}

/* With no @cable, @sides are the common relay's. */
static void put_override(struct json *json, const struct site *site, const struct site_input *cable,
			 const char *name, const struct setpoint sides[2])
{
	static const char *const keys[] = { "in_force", "site_file" };

	if (!setpoints_differ(&sides[0], &sides[1]))
		return;
	json_open(json, NULL, '{');
	put_cable_names(json, cable);
	json_text(json, "setpoint", name);
	for (int i = 0; i < 2; i++) {
		json_open(json, keys[i], '{');
		json_boolean(json, "used", cable ? sides[i].used : sides[i].relay.used);
		put_threshold(json, cable ? &sides[i] : NULL);
		put_relay(json, site, &sides[i].relay);
		json_close(json, '}');
	}
	json_close(json, '}');
}

static void put_overrides(struct json *json, const struct watch *watch)
{
	const struct site *site = watch->site;

	put_override(json, site, NULL, "common",
		     (const struct setpoint[]){ { .relay = watch->common_relay },
						{ .relay = site->daemon.common_relay } });
	for_each_cable(cable, watch)
		for (int id = 0; id < SETPOINTS; id++)
			put_override(json, site, cable->config, setpoint_names[id],
				     (const struct setpoint[]){ cable->alarms[id].setpoint,
								cable->config->setpoints[id] });
}

static const char *relay_reason(const struct module *module, unsigned int index)
{
	static const char *const names[RELAY_REASONS] = { "alarm", "common", "held", "healthy" };

	for (int reason = 0; reason < RELAY_REASONS; reason++)
		if (module->reasons[reason] >> index & 1)
			return names[reason];
	return NULL;
}

static void put_module(struct json *json, const struct module *module)
{
	unsigned int outputs = module->slave->model->outputs;
	bool up = module_is_up(module);

	json_open(json, NULL, '{');
	json_text(json, "slave", module->slave->info.name);
	json_text(json, "quality", up ? "good" : module->silence.present ? "no_reply" : "pending");
	if (up) {
		json_open(json, "closed", '[');
		for (unsigned int i = 0; i < outputs; i++)
			json_boolean(json, NULL, module->closed >> i & 1);
		json_close(json, ']');
	} else {
		json_null(json, "closed");
	}
	json_open(json, "reasons", '[');
	for (unsigned int i = 0; i < outputs; i++)
		json_text(json, NULL, relay_reason(module, i));
	json_close(json, ']');
	json_close(json, '}');
}

static void put_heading(struct json *json, const struct watch *watch, const struct summary *summary)
{
	json_text(json, "site", watch->site->name);
	json_nonzero(json, "time", watch->now.wall);
	json_text(json, "storage_error", watch->troubles[FAULT_STORAGE].detail);
	json_boolean(json, "has_password", watch->site->daemon.password);
	json_boolean(json, "starting", summary->starting);
	json_nonzero(json, "serial", watch->serial);
	json_number(json, "alarm_count", summary->alarms);
	json_number(json, "unacknowledged_count", summary->sounding);
	json_number(json, "cause_count", summary->faults);
	json_number(json, "no_rate_count", summary->no_rate);
}

static void put_lists(struct json *json, const struct watch *watch)
{
	json_open(json, "silos", '[');
	for (size_t i = 0; i < watch->site->silo_count; i++)
		put_silo(json, watch, &watch->site->silos[i]);
	json_close(json, ']');

	json_open(json, "causes", '[');
	watch_faults(watch, put_cause, &(struct listing){ json, watch });
	json_close(json, ']');

	json_open(json, "faults", '[');
	for_each_cable(cable, watch)
		if (is_faulty(cable))
			put_faulty_cable(json, cable);
	json_close(json, ']');

	json_open(json, "shelves", '[');
	for (size_t i = 0; i < watch->shelf_count; i++)
		put_shelf(json, watch, &watch->shelves[i]);
	json_close(json, ']');

	json_open(json, "overrides", '[');
	put_overrides(json, watch);
	json_close(json, ']');

	json_open(json, "relay_modules", '[');
	for_each_module(module, watch)
		put_module(json, module);
	json_close(json, ']');
}

void get_site(struct request *request)
{
	const struct watch *watch = request->state->watch;
	struct summary summary;

	state_lock_fresh(request->state);
	summary = watch_summary(watch);
	put_heading(&request->json, watch, &summary);
	if (put_alarms(&request->json, watch, summary.alarms))
		put_lists(&request->json, watch);
	else
		request_refuse(request, MHD_HTTP_SERVICE_UNAVAILABLE, "unavailable", "alarms",
			       "silod is out of memory");
	state_unlock(request->state);
}
