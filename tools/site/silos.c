// SPDX-License-Identifier: GPL-2.0
/* [silo] and [cable]: which input hangs where. */
#include <stdio.h>
#include <string.h>

#include "parser.h"

#define CABLE_KEYS "sensors first_sensor_height sensor_spacing"

const struct section_type silo_sections[] = {
	{ .type = "silo",
	  .named = true,
	  .keys = "cables first_input " CABLE_KEYS,
	  .repeated = "cables",
	  .is_key = is_setpoint_key,
	  .other_keys = setpoint_keys },
	{ .type = "cable",
	  .named = true,
	  .keys = "name " CABLE_KEYS,
	  .is_key = is_setpoint_key,
	  .other_keys = setpoint_keys },
	{ 0 },
};

struct cable {
	const struct site_slave *slave;
	unsigned int channel;
	int line;
};

struct builder {
	struct site *site;
	struct cable *cables; /* those of the section at hand */
	size_t cable_count;
	struct site_input **scope; /* the inputs that the section at hand applies to */
	struct site_input **by_wire; /* by slave and channel */
	struct site_input **by_number;
	unsigned int next_number;
};

static struct site_input **wire_slot(const struct builder *builder, const struct cable *cable)
{
	size_t slave = cable->slave - builder->site->slaves;

	return &builder->by_wire[slave * SB_MAX_INPUTS + cable->channel - 1];
}

/* One item of a list: SLAVES, or SLAVES:CHANNELS. */
static bool list_item(struct builder *builder, const struct entry *entry, char *item)
{
	const char *slaves = sb_trim(strsep(&item, ":"));
	char name[SITE_NAME_SIZE];
	struct names names;

	if (!parse_names(entry->document, entry->line, slaves, &names))
		return false;
	for (size_t i = 0; i < names.count; i++) {
		const struct site_slave *slave;
		struct sb_range range;

		name_at(&names, i, name);
		slave = slave_named(builder->site, name);
		if (!slave)
			return fail(entry, "there is no [slave %s]; a cable is SLAVE:CHANNEL",
				    name);
		if (!slave->channels)
			return fail(entry, "%s is a %s, which has no temperature inputs", name,
				    slave->model->name);
		range = (struct sb_range){ 1, (int)slave->channels };
		if (item && !sb_parse_range(entry, item, 1, range.last, &range))
			return false;
		for (int channel = range.first; channel <= range.last; channel++) {
			if (builder->cable_count == SITE_MAX_INPUTS)
				return fail(entry, "a site has at most %d cables", SITE_MAX_INPUTS);
			builder->cables[builder->cable_count++] =
				(struct cable){ slave, channel, entry->line };
		}
	}
	return true;
}

static bool list_cables(struct builder *builder, const struct entry *entry)
{
	char *rest = sb_copy_string(entry->document, entry->value);

	while (rest && *rest)
		if (!list_item(builder, entry, strsep(&rest, ",")))
			return false;
	return true;
}

static bool add_input(struct builder *builder, const struct section *section,
		      struct site_silo *silo, const struct cable *cable)
{
	struct site *site = builder->site;
	const struct site_slave *slave = cable->slave;
	struct site_input **slot = wire_slot(builder, cable);
	unsigned int number = builder->next_number++;
	char silo_name[SITE_NAME_SIZE];
	struct site_input *input;

	if (*slot)
		return fail_at(site->document, cable->line, "%s:%u is already in silo %s",
			       slave->info.name, cable->channel, (*slot)->silo->name);
	if (number > SITE_MAX_INPUTS)
		return fail(section, "input numbers end at %d", SITE_MAX_INPUTS);
	if (builder->by_number[number])
		return fail(section, "input %u is already in silo %s; change first_input", number,
			    builder->by_number[number]->silo->name);

	input = &site->inputs[site->input_count++];
	*slot = builder->by_number[number] = input;
	*input = (struct site_input){
		.silo = silo,
		.slave = slave,
		.channel = cable->channel,
		.number = number,
		.has_level = slave->model->traits & SILOBUS_MODEL_LEVELS,
	};
	memcpy(silo_name, silo->name, sizeof(silo_name));
	/* Not "1-3" or "1/3", which a spreadsheet takes for a date. */
	snprintf(input->name, sizeof(input->name), "%s#%u", silo_name,
		 (uint16_t)++silo->input_count);
	snprintf(input->wiring, sizeof(input->wiring), "%s/%s/%u/%u", slave->bus->name,
		 slave->model->name, slave->info.settings.address, cable->channel);
	default_setpoints(input);
	if (number > site->last_number)
		site->last_number = number;
	return true;
}

static bool list_silo_cables(struct builder *builder, const struct section *section)
{
	builder->cable_count = 0;
	for (const struct entry *entry = section->entries; entry; entry = entry->next)
		if (!strcmp(entry->key, "cables") && !list_cables(builder, entry))
			return false;
	return sb_require_entry(section, "cables");
}

static bool add_silos(struct builder *builder, const struct section *section)
{
	struct site *site = builder->site;
	int first_input = (int)builder->next_number;
	const struct cable *cable = builder->cables;
	struct names names;

	if (!parse_names(site->document, section->line, section->name, &names) ||
	    !sb_get_int(section, "first_input", 1, SITE_MAX_INPUTS, &first_input) ||
	    !list_silo_cables(builder, section))
		return false;
	if (builder->cable_count % names.count)
		return fail(section, "%zu cables cannot be shared evenly among %zu silos",
			    builder->cable_count, names.count);
	builder->next_number = first_input;

	for (size_t i = 0; i < names.count; i++) {
		struct site_silo *silo = &site->silos[site->silo_count];

		name_at(&names, i, silo->name);
		if (site_find_silo(site, silo->name))
			return fail(section, "there are two silos named %s", silo->name);
		silo->first_input = site->input_count;
		while (silo->input_count < builder->cable_count / names.count)
			if (!add_input(builder, section, silo, cable++))
				return false;
		site->silo_count++;
	}
	return true;
}

/* Applies @section to the cables that have just been listed. */
static bool describe_cables(struct builder *builder, const struct section *section)
{
	for (size_t i = 0; i < builder->cable_count; i++) {
		const struct cable *cable = &builder->cables[i];
		struct site_input *input = *wire_slot(builder, cable);

		if (!input)
			return fail(section, "%s:%u is in no silo", cable->slave->info.name,
				    cable->channel);
		if (!sb_get_int(section, "sensors", 1, SITE_MAX_SENSORS, &input->sensors) ||
		    !get_tenths(section, "first_sensor_height", 0, 999,
				&input->first_sensor_height) ||
		    !get_tenths(section, "sensor_spacing", 0, 999, &input->spacing))
			return false;
		builder->scope[i] = input;
	}
	return apply_setpoints(builder->site, section, builder->scope, builder->cable_count);
}

static bool read_cable(struct builder *builder, const struct section *section)
{
	const struct entry *name = sb_find_entry(section, "name");
	const struct entry heading = {
		.document = section->document,
		.key = section->type,
		.value = section->name,
		.line = section->line,
	};

	builder->cable_count = 0;
	if (!list_cables(builder, &heading) || !describe_cables(builder, section))
		return false;
	if (!name)
		return true;
	if (builder->cable_count != 1)
		return fail(name, "name: the section must be for one cable");
	if (strlen(name->value) >= SITE_NAME_SIZE)
		return fail(name, "name: at most %d bytes of UTF-8", SITE_NAME_SIZE - 1);
	memcpy(builder->scope[0]->name, name->value, strlen(name->value) + 1);
	return true;
}

bool read_silos(struct site *site)
{
	struct document *document = site->document;
	const struct section *alarms = sb_next_section(document, "alarms", NULL);
	struct builder builder = {
		.site = site,
		.cables = sb_allocate(document, SITE_MAX_INPUTS, sizeof(struct cable)),
		.scope = sb_allocate(document, SITE_MAX_INPUTS, sizeof(void *)),
		.by_wire = sb_allocate(document, site->slave_count * SB_MAX_INPUTS, sizeof(void *)),
		.by_number = sb_allocate(document, SITE_MAX_INPUTS + 1, sizeof(void *)),
		.next_number = 1,
	};

	/* Pages that stay untouched take no memory. */
	site->inputs = sb_allocate(document, SITE_MAX_INPUTS, sizeof(*site->inputs));
	site->silos = sb_allocate(document, SITE_MAX_INPUTS + 1, sizeof(*site->silos));
	for_each_section(section, document, "silo")
		if (!add_silos(&builder, section))
			return false;

	/* From the widest scope to the narrowest, whatever their order in the file. */
	for (size_t i = 0; i < site->input_count; i++)
		builder.scope[i] = &site->inputs[i];
	if (alarms && !apply_setpoints(site, alarms, builder.scope, site->input_count))
		return false;
	for_each_section(section, document, "silo")
		if (!list_silo_cables(&builder, section) || !describe_cables(&builder, section))
			return false;
	for_each_section(section, document, "cable")
		if (!read_cable(&builder, section))
			return false;
	return true;
}

const struct site_silo *site_find_silo(const struct site *site, const char *name)
{
	for (size_t i = 0; i < site->silo_count; i++)
		if (!strcmp(site->silos[i].name, name))
			return &site->silos[i];
	return NULL;
}

const struct site_input *site_find_wiring(const struct site *site, const char *wiring)
{
	for (size_t i = 0; i < site->input_count; i++)
		if (!strcmp(site->inputs[i].wiring, wiring))
			return &site->inputs[i];
	return NULL;
}
