// SPDX-License-Identifier: GPL-2.0
/* One day of the whole site, summed up from the history for the daily sheet. */
#include <math.h>

#include "clock.h"
#include "grain/air.h"
#include "grain/grain.h"
#include "page.h"
#include "web/cable-json.h"

/* The day on which summer time ends has 25 hours. */
#define MAX_DAY_S (DAY_S + 3600)

struct day {
	int64_t from, to;
	int64_t longest_gap; /* between two samples of a cable that is being read */
};

/* Temperatures leave out the sensors in the air. */
struct cable_day {
	float min, max, max_before;
	unsigned int max_sensor, failed_sensors, air_sensors;
	int64_t max_time, last_time, unread_seconds;
};

static void note_time(struct cable_day *sum, const struct day *day, int64_t time)
{
	if (time - sum->last_time > day->longest_gap)
		sum->unread_seconds += time - sum->last_time;
	sum->last_time = time;
}

static void note_sample(struct cable_day *sum, int64_t time, const float *temperatures,
			unsigned int count, uint32_t air)
{
	sum->failed_sensors = sum->air_sensors = 0;
	for (unsigned int i = 0; i < count; i++) {
		if (isnan(temperatures[i])) {
			sum->failed_sensors++;
		} else if (air >> i & 1) {
			sum->air_sensors++;
		} else {
			sum->min = fminf(sum->min, temperatures[i]);
			if (temperatures[i] <= sum->max)
				continue;
			sum->max = temperatures[i];
			sum->max_sensor = i + 1;
			sum->max_time = time;
		}
	}
}

static struct cable_day sum_up(struct database *database, const struct site_input *cable,
			       const struct day *day)
{
	struct cable_day sum = { .min = NAN, .max = NAN, .last_time = day->from }, before = sum;
	sqlite3_stmt *row =
		database_query(database,
			       "SELECT time, level, temperatures FROM samples "
			       "WHERE cable_id = (SELECT id FROM cables WHERE wiring = ?) "
			       "AND time BETWEEN ? AND ? ORDER BY time",
			       "sll", cable->wiring,
			       (int64_t)(day->from - DAY_S - GRAIN_SWING_MS / 1000), day->to);
	float temperatures[SITE_MAX_SENSORS];
	struct swing swing = { 0 };

	while (database_next(database, row)) {
		int64_t time = sqlite3_column_int64(row, 0);
		unsigned int count = column_temperatures(row, 2, temperatures);
		uint32_t air = air_find(&swing, cable, time * 1000, temperatures,
					(float)column_number(row, 1));

		if (time >= day->from)
			note_time(&sum, day, time);
		if (time >= day->from - DAY_S)
			note_sample(time < day->from ? &before : &sum, time, temperatures, count,
				    air);
	}
	note_time(&sum, day, day->to);
	sum.max_before = before.max;
	return sum;
}

static void put_cable_day(struct json *json, const struct site_input *cable,
			  const struct cable_day *sum)
{
	json_open(json, NULL, '{');
	put_cable_names(json, cable);
	json_number(json, "min", sum->min);
	json_number(json, "max", sum->max);
	json_nonzero(json, "max_sensor", sum->max_sensor);
	json_nonzero(json, "max_time", sum->max_time);
	json_number(json, "max_before", sum->max_before);
	json_number(json, "failed_sensors", sum->failed_sensors);
	json_number(json, "air_sensors", sum->air_sensors);
	json_number(json, "unread_seconds", (double)sum->unread_seconds);
	json_close(json, '}');
}

/*
 * The day's own journal does not show an alarm that went on earlier and has stayed on. Each further
 * sensor repeats alarm_on, so the alarm dates from the first one after the last alarm_off.
 */
static void put_standing_alarms(struct json *json, struct database *database,
				const struct site *site, int64_t from)
{
	sqlite3_stmt *row = database_query(
		database,
		"SELECT wiring, setpoint, time, min(id) FROM events JOIN "
		"(SELECT wiring, setpoint, max(id * (event = 'alarm_off')) AS last_off FROM events "
		"WHERE event IN ('alarm_on', 'alarm_off') AND time < ?1 GROUP BY wiring, setpoint) "
		"USING (wiring, setpoint) WHERE event = 'alarm_on' AND time < ?1 AND id > last_off "
		"GROUP BY wiring, setpoint ORDER BY min(id)",
		"l", from);

	json_open(json, "standing_alarms", '[');
	while (database_next(database, row)) {
		const struct site_input *cable = site_find_wiring(site, column_text(row, 0));

		if (!cable)
			continue;
		json_open(json, NULL, '{');
		put_cable_names(json, cable);
		json_text(json, "setpoint", column_text(row, 1));
		json_nonzero(json, "since", sqlite3_column_int64(row, 2));
		json_close(json, '}');
	}
	json_close(json, ']');
}

void get_sheet(struct request *request)
{
	const struct site *site = request->state->site;
	int64_t now = time(NULL), from = request_time(request, "from", now - DAY_S);
	int64_t to = request_time(request, "to", from + DAY_S);
	const struct day day = {
		.from = from,
		.to = to < now ? to : now,
		.longest_gap =
			(2 * site->daemon.history_interval_ms + site->daemon.stale_after_ms) / 1000,
	};
	struct json *json = &request->json;
	struct database *database;

	if (from > now)
		request_refuse_argument(request, "from", "that day has not begun");
	if (to < from || to - from > MAX_DAY_S)
		request_refuse_argument(request, "to", "give a time within 25 hours after 'from'");
	database = request_database(request);
	if (!database)
		return;
	json_number(json, "from", (double)day.from);
	json_number(json, "to", (double)day.to);
	json_open(json, "cables", '[');
	for (size_t i = 0; i < site->input_count; i++) {
		struct cable_day sum = sum_up(database, &site->inputs[i], &day);

		put_cable_day(json, &site->inputs[i], &sum);
	}
	json_close(json, ']');
	put_standing_alarms(json, database, site, day.from);
}
