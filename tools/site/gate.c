// SPDX-License-Identifier: GPL-2.0
/* [gate]: what silogate serves, where and to whom. */
#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>

#include "numbers.h"
#include "parser.h"

#define DEFAULT_PTY_TIMEOUT_MS 200
#define IPV4_MAPPED_BITS 96

const struct section_type gate_sections[] = {
	{ .type = "gate", .keys = "bus unit listen listen_rtu pty pty_timeout writes allow" },
	{ 0 },
};

struct reader {
	struct site_gate *gate;
	const struct site *site; /* NULL on the command line */
};

static bool has_room(const struct entry *item, size_t count, size_t most)
{
	return count < most || fail(item, "%s: there may be at most %zu", item->key, most);
}

static bool add_bus(const struct reader *reader, struct entry *item)
{
	static const char node_prefix[] = "/dev/silobus";
	struct site_gate *gate = reader->gate;
	const char *text = item->value;
	struct gate_bus bus = { 0 };
	long long number;

	if (!strncmp(text, node_prefix, strlen(node_prefix)))
		text += strlen(node_prefix);
	if (reader->site) {
		const struct site_bus *named = bus_named(reader->site, item->value);

		if (!named)
			return fail(item, "bus: there is no [bus %s]", item->value);
		bus.port = named->port;
	} else if (*text == '/') {
		bus.port = text;
	} else {
		text = sb_scan_whole(text, &number);
		if (!text || *text || number >= SILOBUS_MAX_BUSES)
			return fail(item, "bus: '%s' is not a number from 0 to %d or a port's path",
				    item->value, SILOBUS_MAX_BUSES - 1);
		bus.number = number;
	}
	if (!has_room(item, gate->bus_count, SILOBUS_MAX_BUSES))
		return false;
	gate->buses[gate->bus_count++] = bus;
	return true;
}

static bool map_unit(const struct reader *reader, const struct entry *item, long long unit,
		     const char *node)
{
	const struct site_slave *slave = reader->site ? slave_named(reader->site, node) : NULL;

	if (unit >= GATE_UNITS)
		return fail(item, "unit: %s would be unit %lld; the last is %d", node, unit,
			    GATE_UNITS - 1);
	if (reader->gate->units[unit].node)
		return fail(item, "unit: %lld is given twice", unit);
	if (reader->site && !slave)
		return fail(item, "unit: there is no slave named '%s'", node);
	if (slave && !is_modbus(&slave->info.settings))
		return fail(item, "unit: %s does not speak Modbus", node);
	reader->gate->units[unit].node = slave ? slave->info.name :
						 sb_copy_string(item->document, node);
	return true;
}

/* "101=block-1..17" gives units 101 to 117. */
static bool add_units(const struct reader *reader, struct entry *item)
{
	char name[SITE_NAME_SIZE];
	struct names names;
	const char *node;
	long long unit;

	node = sb_scan_whole(item->value, &unit);
	if (!node || *node != '=' || !node[1])
		return fail(item, "unit: '%s' is not UNIT=NODE, such as 101=meter", item->value);
	node += 1 + strspn(node + 1, " ");
	if (*node == '/')
		return map_unit(reader, item, unit, node);

	if (!parse_names(item->document, item->line, node, &names))
		return false;
	for (size_t i = 0; i < names.count; i++) {
		name_at(&names, i, name);
		if (!map_unit(reader, item, unit + (long long)i, name))
			return false;
	}
	return true;
}

/* Port 0 is any free one. The port is at the same place in both families' addresses. */
static bool is_same_port(const struct site_listener *a, const struct site_listener *b)
{
	return a->length && a->length == b->length &&
	       !memcmp(&a->address, &b->address, a->length) &&
	       ((const struct sockaddr_in *)&a->address)->sin_port;
}

static bool add_listener(const struct reader *reader, struct entry *item)
{
	struct gate_listener listener = { .rtu = !strcmp(item->key, "listen_rtu") };
	struct site_gate *gate = reader->gate;

	if (!get_listener(&(struct section){ .entries = item }, item->key, &listener.address) ||
	    !has_room(item, gate->listener_count, GATE_MAX_LISTENERS))
		return false;
	if (reader->site && (is_same_port(&listener.address, &reader->site->daemon.http) ||
			     is_same_port(&listener.address, &reader->site->daemon.modbus.listen)))
		return fail(item, "%s: silod listens on %s; choose another port", item->key,
			    item->value);
	if (listener.address.length)
		gate->listeners[gate->listener_count++] = listener;
	return true;
}

static bool add_pty(const struct reader *reader, struct entry *item)
{
	struct site_gate *gate = reader->gate;
	const char *path = item->value;

	if (reader->site && !get_path(&(struct section){ .entries = item }, item->key, &path))
		return false;
	for (size_t i = 0; i < gate->pty_count; i++)
		if (!strcmp(gate->ptys[i], path))
			return fail(item, "pty: %s is given twice; each program needs its own",
				    path);
	if (!has_room(item, gate->pty_count, GATE_MAX_PTYS))
		return false;
	gate->ptys[gate->pty_count++] = path;
	return true;
}

static bool add_writes(const struct reader *reader, struct entry *item)
{
	struct sb_range units = { 0, GATE_UNITS - 1 };

	if (!strcasecmp(item->value, "no") || !strcasecmp(item->value, "off"))
		return true;
	if (strspn(item->value, DIGITS)) {
		if (!sb_parse_range(item, item->value, 0, GATE_UNITS - 1, &units))
			return false;
	} else if (strcasecmp(item->value, "all") != 0) {
		return fail(item, "writes: '%s' is not no, all, or units such as 5, 7..9",
			    item->value);
	}
	for (int unit = units.first; unit <= units.last; unit++)
		reader->gate->units[unit].writable = true;
	return true;
}

static struct in6_addr map_ipv4(struct in_addr address)
{
	return (struct in6_addr){ .s6_addr32 = { 0, 0, htonl(0xffff), address.s_addr } };
}

static bool parse_network(char *text, struct gate_network *network)
{
	const char *host = strsep(&text, "/"), *rest = "";
	unsigned int skipped = 0;
	struct in_addr ipv4;
	long long bits;

	if (inet_pton(AF_INET, host, &ipv4) == 1) {
		network->address = map_ipv4(ipv4);
		skipped = IPV4_MAPPED_BITS;
	} else if (inet_pton(AF_INET6, host, &network->address) != 1) {
		return false;
	}
	bits = 128 - skipped;
	if (text)
		rest = sb_scan_whole(text, &bits);
	network->bits = skipped + (unsigned int)bits;
	return rest && !*rest && bits <= 128 - skipped;
}

static bool add_network(const struct reader *reader, struct entry *item)
{
	struct site_gate *gate = reader->gate;

	if (!has_room(item, gate->allowed_count, GATE_MAX_NETWORKS))
		return false;
	if (!parse_network(sb_copy_string(item->document, item->value),
			   &gate->allowed[gate->allowed_count++]))
		return fail(item, "allow: '%s' is not an address, or a network like 192.0.2.0/24",
			    item->value);
	return true;
}

static bool set_pty_timeout(const struct reader *reader, struct entry *item)
{
	/* Not an item of a list: "0,5 s" has a decimal comma. */
	return get_duration(&(struct section){ .entries = item }, item->key, 20, 60000,
			    &reader->gate->pty_timeout_ms);
}

static bool read_entry(const struct reader *reader, const struct entry *entry)
{
	static const struct list {
		const char *key;
		bool (*add)(const struct reader *reader, struct entry *item);
	} lists[] = {
		{ "bus", add_bus },	    { "unit", add_units },
		{ "listen", add_listener }, { "listen_rtu", add_listener },
		{ "pty", add_pty },	    { "writes", add_writes },
		{ "allow", add_network },   { 0 },
	};
	char *rest = sb_copy_string(entry->document, entry->value);
	const struct list *list = lists;
	struct entry item = *entry;

	item.next = NULL;
	while (list->key && strcmp(list->key, entry->key) != 0)
		list++;
	if (!list->key)
		return set_pty_timeout(reader, &item);

	while (rest) {
		item.value = sb_trim(strsep(&rest, ","));
		if (!*item.value)
			return fail(entry, "%s: '%s' has an empty item", entry->key, entry->value);
		if (!list->add(reader, &item))
			return false;
	}
	return true;
}

static struct site_gate *read_section(const struct site *site, const struct section *section)
{
	struct site_gate *gate = sb_allocate(section->document, 1, sizeof(*gate));
	const struct reader reader = { gate, site };
	const char *dashes = site ? "" : "--";

	gate->pty_timeout_ms = DEFAULT_PTY_TIMEOUT_MS;
	for (const struct entry *entry = section->entries; entry; entry = entry->next)
		if (!read_entry(&reader, entry))
			return NULL;

	if (!gate->bus_count && !sb_find_entry(section, "unit"))
		sb_record_error(section->document, section->line,
				"say what the gateway serves, with %sbus or %sunit", dashes,
				dashes);
	if (!gate->listener_count && !gate->pty_count)
		sb_record_error(section->document, section->line,
				"say where the gateway's clients come, with %slisten or %spty",
				dashes, dashes);
	return section->document->error[0] ? NULL : gate;
}

static bool is_served_by_address(const struct site_gate *gate, const struct site_slave *slave)
{
	bool served = false;

	for (size_t i = 0; i < gate->bus_count; i++)
		served |= gate->buses[i].port == slave->bus->port;
	for (size_t i = 0; i < GATE_UNITS; i++)
		served &= gate->units[i].node != slave->info.name;
	return served && is_modbus(&slave->info.settings);
}

static bool check_units(const struct site *site, const struct section *section)
{
	const char *owners[GATE_UNITS];

	for (size_t i = 0; i < GATE_UNITS; i++)
		owners[i] = site->gate->units[i].node;
	for (size_t i = 0; i < site->slave_count; i++) {
		const struct silobus_slave_info *info = &site->slaves[i].info;
		unsigned int unit = info->settings.address;

		if (!is_served_by_address(site->gate, &site->slaves[i]))
			continue;
		if (owners[unit])
			return fail(section,
				    "%s and %s would both be unit %u; give one of them another, "
				    "as in: unit = 100=%s",
				    owners[unit], info->name, unit, info->name);
		owners[unit] = info->name;
	}
	return true;
}

bool read_gates(struct site *site)
{
	const struct section *section = sb_next_section(site->document, "gate", NULL);

	if (!section)
		return true;
	site->gate = read_section(site, section);
	return site->gate && check_units(site, section);
}

struct command_line {
	const struct gate_option *options;
	size_t count;
	struct site *site;
};

static bool read_options(struct document *document, void *context)
{
	struct command_line *line = context;
	struct entry *entries = sb_allocate(document, line->count, sizeof(*entries));
	struct section section = { .document = document };

	for (size_t i = line->count; i--;) {
		entries[i] = (struct entry){
			.next = section.entries,
			.document = document,
			.key = sb_copy_string(document, line->options[i].key),
			.value = line->options[i].value,
		};
		section.entries = &entries[i];
	}
	line->site = sb_allocate(document, 1, sizeof(*line->site));
	line->site->document = document;
	line->site->gate = read_section(NULL, &section);
	return line->site->gate;
}

struct site *site_from_gate_options(const struct gate_option *options, size_t count, char *error)
{
	struct command_line line = { options, count, NULL };

	return sb_load_document("command line", "", read_options, &line, error) ? line.site : NULL;
}

static bool is_in_network(const struct in6_addr *address, const struct gate_network *network)
{
	for (unsigned int bit = 0; bit < network->bits; bit++)
		if ((address->s6_addr[bit / 8] ^ network->address.s6_addr[bit / 8]) &
		    0x80 >> bit % 8)
			return false;
	return true;
}

bool gate_allows(const struct site_gate *gate, const struct sockaddr_storage *client)
{
	const struct in6_addr address =
		client->ss_family == AF_INET ?
			map_ipv4(((const struct sockaddr_in *)client)->sin_addr) :
			((const struct sockaddr_in6 *)client)->sin6_addr;

	for (size_t i = 0; i < gate->allowed_count; i++)
		if (is_in_network(&address, &gate->allowed[i]))
			return true;
	return !gate->allowed_count;
}
