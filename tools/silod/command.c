// SPDX-License-Identifier: GPL-2.0
/* Checks an operator's command, and carries it out. */
#include <json-c/json.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "clock.h"
#include "command.h"
#include "scada/overrides.h"

#define STORE_MS 1000

const char *const verb_names[VERBS] = { "acknowledge", "shelve", "unshelve", "revert" };

static __attribute__((format(printf, 3, 4))) bool
refuse(struct command *command, enum refusal refusal, const char *format, ...)
{
	char text[2 * DETAIL_SIZE];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	copy_text(command->error, sizeof(command->error), text);
	command->refusal = refusal;
	return false;
}

json_object *command_parse(const char *text, size_t length)
{
	json_tokener *tokener = json_tokener_new();
	json_object *object;

	if (!tokener)
		return NULL;
	json_tokener_set_flags(tokener, JSON_TOKENER_STRICT | JSON_TOKENER_VALIDATE_UTF8);
	object = json_tokener_parse_ex(tokener, text, (int)length);
	json_tokener_free(tokener);
	if (json_object_is_type(object, json_type_object))
		return object;
	json_object_put(object);
	return NULL;
}

static bool read_text(struct command *command, const char *key, json_object *value,
		      const char **text)
{
	*text = json_object_get_string(value);
	return (json_object_is_type(value, json_type_string) &&
		strlen(*text) == (size_t)json_object_get_string_len(value)) ||
	       refuse(command, REFUSED_BAD, "%s: give a text", key);
}

static bool read_number(struct command *command, const char *key, json_object *value,
			int64_t *number)
{
	*number = json_object_get_int64(value);
	return (json_object_is_type(value, json_type_int) && *number > 0) ||
	       refuse(command, REFUSED_BAD, "%s: give a whole number from 1 up", key);
}

/* A key that is misspelled and passed over would widen the target. */
static bool read_key(struct command *command, const char *key, json_object *value)
{
	const struct {
		const char *name;
		bool applies;
		const char **text;
		int64_t *number;
	} keys[] = {
		{ "silo", true, .text = &command->silo },
		{ "cable", true, .text = &command->cable },
		{ "input", true, .number = &command->input },
		{ "sensor", true, .number = &command->sensor },
		{ "serial", command->verb == VERB_ACKNOWLEDGE, .number = &command->serial },
		{ "minutes", command->verb == VERB_SHELVE, .number = &command->minutes },
		{ "reason", command->verb == VERB_SHELVE, .text = &command->reason },
	};

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++) {
		if (strcmp(key, keys[i].name) != 0)
			continue;
		if (!value)
			return true;
		if (!keys[i].applies)
			return refuse(command, REFUSED_BAD, "it takes no '%s'", key);
		return keys[i].text ? read_text(command, key, value, keys[i].text) :
				      read_number(command, key, value, keys[i].number);
	}
	return refuse(command, REFUSED_BAD, "unknown key '%s'", key);
}

bool command_read(struct command *command, const char *verb, json_object *object)
{
	struct json_object_iter member;

	command->verb = 0;
	while (verb && command->verb < VERBS && strcmp(verb, verb_names[command->verb]) != 0)
		command->verb++;
	if (!json_object_is_type(object, json_type_object) || !verb || command->verb == VERBS)
		return refuse(command, REFUSED_BAD,
			      "the command is unknown, too long, or not in UTF-8");
	json_object_object_foreachC(object, member)
		if (!read_key(command, member.key, member.val))
			return false;
	return true;
}

static bool find_cable(const struct site *site, struct command *command, struct target *target)
{
	for (const struct site_input *cable = site->inputs;
	     cable < site->inputs + site->input_count; cable++) {
		if ((target->silo && cable->silo != target->silo) ||
		    (command->input && cable->number != command->input) ||
		    (command->cable && strcmp(cable->name, command->cable) != 0))
			continue;
		if (target->cable)
			return refuse(command, REFUSED_BAD,
				      "several cables are called '%s': name the silo too",
				      command->cable);
		target->cable = cable;
	}
	if (!target->cable)
		return refuse(command, REFUSED_NOT_FOUND, "there is no such cable");
	target->silo = target->cable->silo;
	return true;
}

static bool find_target(const struct site *site, struct command *command, struct target *target)
{
	bool shelf = command->verb == VERB_SHELVE || command->verb == VERB_UNSHELVE;

	*target = (struct target){ .silo = site_find_silo(site, command->silo ?: "") };
	if (command->silo && !target->silo)
		return refuse(command, REFUSED_NOT_FOUND, "there is no silo '%s'", command->silo);
	if ((command->cable || command->input) && !find_cable(site, command, target))
		return false;
	if (shelf && !target->silo)
		return refuse(command, REFUSED_BAD, "name a silo or a cable");
	if (command->sensor && !(shelf && target->cable))
		return refuse(command, REFUSED_BAD, "a sensor goes only with a cable's shelf");
	if (command->sensor > SITE_MAX_SENSORS)
		return refuse(command, REFUSED_BAD, "a sensor's number is from 1 to %d",
			      SITE_MAX_SENSORS);
	target->sensor = command->sensor;
	return true;
}

static bool is_one_line(const char *text)
{
	for (const char *each = text; *each; each++)
		if ((unsigned char)*each < ' ' || *each == 0x7f)
			return false;
	return text[strspn(text, " ")];
}

static bool shelve(struct watch *watch, struct command *command, const struct target *target)
{
	if (command->minutes < 1 || command->minutes > MAX_SHELF_MINUTES)
		return refuse(command, REFUSED_BAD, "a shelf lasts from 1 minute to %d days",
			      MAX_SHELF_MINUTES / (24 * 60));
	if (!command->reason || !is_one_line(command->reason) ||
	    strlen(command->reason) >= REASON_SIZE)
		return refuse(command, REFUSED_BAD,
			      "a shelf needs a reason: one line of at most %d bytes",
			      REASON_SIZE - 1);
	if (!watch_shelve(watch, target, command->minutes * 60000, command->reason,
			  command->source))
		return refuse(command, REFUSED_BAD, "there are %d shelves already", MAX_SHELVES);
	return true;
}

bool command_run(struct state *state, struct command *command)
{
	int64_t deadline_ms = monotonic_ms() + STORE_MS;
	struct watch *watch = state->watch;
	struct target target;
	uint64_t flush;

	if (!find_target(state->site, command, &target))
		return false;
	if (command->verb == VERB_REVERT)
		return overrides_revert(state, &target, command->source, &command->changed) ||
		       refuse(command, REFUSED_STORAGE,
			      "the database cannot be written, so nothing has changed");

	state_lock(state);
	if (command->verb == VERB_ACKNOWLEDGE)
		command->changed = watch_acknowledge(watch, &target, command->serial ?: INT64_MAX,
						     command->source);
	else if (command->verb == VERB_SHELVE)
		command->changed = shelve(watch, command, &target);
	else
		command->changed = watch_unshelve(watch, &target, command->source);
	flush = state->flushes_begun;
	while (command->changed && state->flushes_done <= flush &&
	       !watch->troubles[FAULT_STORAGE].present &&
	       state_wait(state, &state->progress, deadline_ms))
		;
	state_unlock(state);
	return !command->refusal;
}
