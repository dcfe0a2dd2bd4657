// SPDX-License-Identifier: GPL-2.0
/* [site], [alarms], [history], [http] and [modbus]: how silod runs. */
#include <netinet/in.h>
#include <stdlib.h>
#include <string.h>

#include "parser.h"

#define SECOND 1000LL
#define MINUTE (60 * SECOND)
#define DAY (1440 * MINUTE)

#define DEFAULT_HTTP_PORT 8485

const struct section_type daemon_sections[] = {
	{ .type = "site", .keys = "name poll_interval stale_after" },
	{ .type = "alarms",
	  .keys = "common_relay fault_relay relay_watchdog rise_window",
	  .is_key = is_setpoint_key,
	  .other_keys = setpoint_keys },
	{ .type = "history", .keys = "database interval keep_days keep_events" },
	{ .type = "http", .keys = "listen password" },
	{ .type = "modbus", .keys = "listen port baud format rs485 echo address writes" },
	{ 0 },
};

static bool read_general(struct site *site)
{
	const struct section *section = sb_next_section(site->document, "site", NULL);
	const struct entry *name = sb_find_entry(section, "name");

	site->name = name ? name->value : "silod";
	site->daemon.poll_interval_ms = 10 * SECOND;
	if (!get_duration(section, "poll_interval", 10, 60 * MINUTE,
			  &site->daemon.poll_interval_ms))
		return false;
	site->daemon.stale_after_ms = 3 * site->daemon.poll_interval_ms;
	if (site->daemon.stale_after_ms < 5 * MINUTE)
		site->daemon.stale_after_ms = 5 * MINUTE;
	return get_duration(section, "stale_after", 2 * site->daemon.poll_interval_ms, 7 * DAY,
			    &site->daemon.stale_after_ms);
}

/* It is closed while all is well, so nothing else may close it. */
static bool check_fault_relay(const struct site *site, const struct entry *entry)
{
	const struct relay *relay = &site->daemon.fault_relay;

	if (same_relay(relay, &site->daemon.common_relay))
		return fail(entry, "fault_relay: %s is the common relay", entry->value);
	for (const struct site_input *input = site->inputs;
	     input < site->inputs + site->input_count; input++)
		for (int id = 0; id < SETPOINTS; id++)
			if (same_relay(relay, &input->setpoints[id].relay))
				return fail(entry, "fault_relay: %s is the %s_relay of cable %s",
					    entry->value, setpoint_names[id], input->name);
	return true;
}

static bool read_fault_relay(struct site *site, const struct section *section)
{
	const struct entry *relay = sb_find_entry(section, "fault_relay");
	const struct entry *watchdog = sb_find_entry(section, "relay_watchdog");
	struct site_daemon *daemon = &site->daemon;
	const struct site_slave *module;

	if (!get_relay(site, section, "fault_relay", &daemon->fault_relay))
		return false;
	if (watchdog && !relay)
		return fail(watchdog,
			    "relay_watchdog does nothing, because fault_relay is not set");
	if (!daemon->fault_relay.used)
		return true;
	if (!check_fault_relay(site, relay))
		return false;
	if (watchdog && !strcasecmp(watchdog->value, "off"))
		return true;

	module = site_find_module(site, &daemon->fault_relay);
	if (!(module->model->watchdog_framings >> module->info.settings.framing & 1))
		return fail(
			relay,
			"fault_relay: %s has no watchdog with framing = %s, so the relay would stay "
			"closed if the gateway died; set relay_watchdog = off to accept that",
			module->info.name, silobus_framing_name(module->info.settings.framing));
	daemon->relay_watchdog_ms = 30 * SECOND;
	if (!get_duration(section, "relay_watchdog", 5 * SECOND, module->model->max_watchdog_ms,
			  &daemon->relay_watchdog_ms))
		return false;
	daemon->relay_watchdog_ms -= daemon->relay_watchdog_ms % SECOND;
	return true;
}

static bool read_alarms(struct site *site)
{
	const struct section *section = sb_next_section(site->document, "alarms", NULL);

	site->daemon.rise_window_ms = DAY;
	site->daemon.common_relay.output = 1;
	return get_duration(section, "rise_window", 2 * site->daemon.poll_interval_ms, 30 * DAY,
			    &site->daemon.rise_window_ms) &&
	       get_relay(site, section, "common_relay", &site->daemon.common_relay) &&
	       read_fault_relay(site, section);
}

static bool read_history(struct site *site)
{
	const struct section *section = sb_next_section(site->document, "history", NULL);

	site->daemon.database = "/var/lib/silobus/silod.db";
	site->daemon.history_interval_ms = 30 * MINUTE;
	site->daemon.keep_days = 730;
	site->daemon.keep_events = 100000;
	return get_path(section, "database", &site->daemon.database) &&
	       get_duration(section, "interval", SECOND, DAY, &site->daemon.history_interval_ms) &&
	       sb_get_int(section, "keep_days", 1, 36500, &site->daemon.keep_days) &&
	       sb_get_int(section, "keep_events", 100, 100000000, &site->daemon.keep_events);
}

static bool read_http(struct site *site)
{
	const struct section *section = sb_next_section(site->document, "http", NULL);
	const struct entry *password = sb_find_entry(section, "password");
	const struct sockaddr_in loopback = {
		.sin_family = AF_INET,
		.sin_port = htons(DEFAULT_HTTP_PORT),
		.sin_addr.s_addr = htonl(INADDR_LOOPBACK),
	};

	memcpy(&site->daemon.http.address, &loopback, sizeof(loopback));
	site->daemon.http.length = sizeof(loopback);
	if (password && password->value[0] != '$')
		return fail(password, "password: write what 'silod --hash-password' prints here, "
				      "never the password itself");
	site->daemon.password = password ? password->value : NULL;
	return get_listener(section, "listen", &site->daemon.http);
}

static bool read_modbus(struct site *site)
{
	static const char *const formats[] = { "8E1", "8O1", "8N1", "8N2", NULL };
	static const char *const bauds[] = {
		"1200", "2400", "4800", "9600", "19200", "38400", "57600", "115200", NULL,
	};
	const struct section *section = sb_next_section(site->document, "modbus", NULL);
	int further_units = site->last_number ? ((int)site->last_number - 1) / SITE_UNIT_INPUTS : 0;
	struct site_modbus *modbus = &site->daemon.modbus;
	int format = 0, baud = 3;

	modbus->address = 1;
	if (!get_listener(section, "listen", &modbus->listen) ||
	    !get_path(section, "port", &modbus->port) ||
	    !sb_get_choice(section, "baud", bauds, &baud) ||
	    !sb_get_choice(section, "format", formats, &format) ||
	    !sb_get_bool(section, "rs485", &modbus->rs485) ||
	    !sb_get_bool(section, "echo", &modbus->echo) ||
	    !sb_get_int(section, "address", 1, 247 - further_units, &modbus->address) ||
	    !sb_get_bool(section, "writes", &modbus->writes))
		return false;
	modbus->format = formats[format];
	modbus->baud = (int)strtol(bauds[baud], NULL, 10);

	for (size_t i = 0; modbus->port && i < site->bus_count; i++)
		if (!strcmp(modbus->port, site->buses[i].port))
			return fail(sb_find_entry(section, "port"),
				    "port: %s belongs to bus %s; SCADA needs a port of its own",
				    modbus->port, site->buses[i].name);
	return true;
}

bool read_daemon(struct site *site)
{
	return read_general(site) && read_alarms(site) && read_history(site) && read_http(site) &&
	       read_modbus(site);
}
