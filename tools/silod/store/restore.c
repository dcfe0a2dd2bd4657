// SPDX-License-Identifier: GPL-2.0
/* Stores alarms and shelves, and gives the watch all that it had before a restart. */
#include <stdio.h>
#include <string.h>

#include "scada/overrides.h"
#include "store/history.h"
#include "store/restore.h"

void save_alarms(struct database *database, const struct cable *cable)
{
	const char *wiring = cable->config->wiring;

	database_run(database, "DELETE FROM alarms WHERE wiring = ?", "s", wiring);
	for (int id = 0; id < SETPOINTS; id++) {
		const struct alarm *alarm = &cable->alarms[id];
		uint32_t tripped = alarm_tripped(alarm);

		if (tripped)
			database_run(database, "INSERT INTO alarms VALUES (?, ?, ?, ?, ?, ?)",
				     "ssiili", wiring, setpoint_names[id], alarm->setpoint.upward,
				     tripped, (int64_t)alarm->since,
				     tripped & ~alarm_sounding(alarm));
	}
}

static void restore_alarm(struct state *state, struct cable *cable, sqlite3_stmt *row)
{
	const struct stored_alarm stored = {
		.upward = sqlite3_column_int(row, 1),
		.tripped = sqlite3_column_int(row, 2),
		.sounding = ~sqlite3_column_int(row, 3),
		.since = sqlite3_column_int64(row, 4),
	};

	state_lock(state);
	for (int id = 0; id < SETPOINTS; id++)
		if (!strcmp(column_text(row, 0), setpoint_names[id]))
			watch_restore_alarm(state->watch, cable, id, &stored);
	state_unlock(state);
}

static void restore_alarms(struct database *database, struct state *state,
			   __attribute__((unused)) struct restored *restored)
{
	for_each_cable(cable, state->watch) {
		sqlite3_stmt *row =
			database_query(database,
				       "SELECT setpoint, upward, sensor_mask, acknowledged_mask, "
				       "since FROM alarms WHERE wiring = ?",
				       "s", cable->config->wiring);

		while (database_next(database, row))
			restore_alarm(state, cable, row);
	}
}

/* If the shelves change meanwhile, their revision says so, and they are saved again. */
void save_shelves(struct database *database, struct state *state)
{
	const struct watch *watch = state->watch;

	database_run(database, "DELETE FROM shelves", "");
	for (size_t i = 0;; i++) {
		const struct target *target;
		struct shelf shelf;
		int64_t until, left;

		state_lock(state);
		if (i >= watch->shelf_count)
			break;
		shelf = watch->shelves[i];
		until = shelf_end(watch, &shelf);
		left = until - watch->now.wall;
		state_unlock(state);
		target = &shelf.target;
		database_run(database, "INSERT INTO shelves VALUES (?, ?, ?, ?, ?, ?)", "ssills",
			     target->silo->name, target->cable ? target->cable->wiring : NULL,
			     target->sensor, until, left, shelf.reason);
	}
	state_unlock(state);
}

static struct target stored_target(const struct site *site, sqlite3_stmt *row)
{
	const char *wiring = column_text(row, 1);
	unsigned int sensor = sqlite3_column_int(row, 2);
	const struct site_input *cable;

	if (!*wiring)
		return (struct target){ .silo = site_find_silo(site, column_text(row, 0)) };
	cable = site_find_wiring(site, wiring);
	if (!cable || sensor > SITE_MAX_SENSORS)
		return (struct target){ 0 };
	return (struct target){ cable->silo, cable, sensor };
}

/* A clock that is behind lengthens no shelf: none gets more than it had left. */
static void restore_shelves(struct database *database, struct state *state,
			    __attribute__((unused)) struct restored *restored)
{
	sqlite3_stmt *row = database_query(
		database,
		"SELECT silo, wiring, sensor, max(0, min(until - ?, seconds_left)), reason "
		"FROM shelves ORDER BY rowid",
		"l", (int64_t)time(NULL));

	while (database_next(database, row)) {
		const struct target target = stored_target(state->site, row);

		state_lock(state);
		if (target.silo)
			watch_shelve(state->watch, &target, sqlite3_column_int(row, 3) * 1000LL,
				     column_text(row, 4), NULL);
		state_unlock(state);
	}
}

static void restore_overrides(struct database *database, struct state *state,
			      __attribute__((unused)) struct restored *restored)
{
	overrides_restore(database, state);
}

static void restore_history(struct database *database, struct state *state,
			    struct restored *restored)
{
	for_each_cable(cable, state->watch) {
		history_recall(database, state, cable);
		history_get_over_damage(database, cable->config, restored->damage);
	}
}

bool restore_state(struct database *database, struct state *state, struct restored *restored)
{
	/* An alarm is judged by its setpoint and its shelf, so those come first. */
	static void (*const parts[])(struct database *, struct state *, struct restored *) = {
		restore_overrides,
		restore_shelves,
		restore_alarms,
		restore_history,
	};
	char error[sizeof(database->error)] = "";

	for (size_t i = 0; i < ARRAY_SIZE(parts); i++) {
		if (restored->parts >> i & 1)
			continue;
		database_begin(database, "BEGIN");
		parts[i](database, state, restored);
		if (database->error[0])
			memcpy(error, database->error, sizeof(error));
		else
			restored->parts |= 1U << i;
		database_recover(database);
	}
	memcpy(database->error, error, sizeof(error));
	return !*error;
}
