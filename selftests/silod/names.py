#!/usr/bin/python3 -B
# SPDX-License-Identifier: GPL-2.0
"""The names that other programs use. A release may add one, but never take one away."""

import re
import time
from pathlib import Path

from harness import SiteTest, main

API = Path("docs/silod-api.md").read_text(encoding="utf-8")
CABLE = "input silo cable "
CONDITION = CABLE + "quality time failed_sensors level_lost error_code detail "
LIMIT = "direction threshold differential relay "
SETPOINT = LIMIT + ("setpoint value sensor active acknowledged since serial tripped_sensors "
                    "unacknowledged_sensors overridden ")
KEYS = {
    "/api/site": "site time storage_error has_password starting serial alarm_count "
                 "unacknowledged_count cause_count no_rate_count silos alarms causes faults "
                 "shelves overrides relay_modules",
    "/api/site silos": "silo cable_count min max rise alarm_count unacknowledged_count "
                       "fault_count shelved",
    "/api/site alarms": CABLE + SETPOINT,
    "/api/site alarms relay": "slave output",
    "/api/site causes": CABLE + "kind bus slave cable_count silos failed_sensors error_code detail",
    "/api/site faults": CONDITION + "shelved",
    "/api/site shelves": CABLE + "sensor until reason",
    "/api/site overrides": CABLE + "setpoint in_force site_file",
    "/api/site overrides in_force": LIMIT + "used",
    "/api/site overrides site_file": LIMIT + "used",
    "/api/site relay_modules": "slave quality closed reasons",
    "/api/silo?silo=A": "silo cables",
    "/api/silo?silo=A cables": CONDITION + "wiring slave level battery sensors setpoints",
    "/api/silo?silo=A cables sensors": "sensor temperature quality rise height air shelved",
    "/api/silo?silo=A cables setpoints": SETPOINT,
    "/api/history?input=1&sensor=1": "input sensor points",
    "/api/peers?input=1&sensor=1": "input sensor reason points",
    "/api/journal events": "id time event silo cable wiring slave setpoint value detail sensor "
                           "source",
    "/api/sheet": "from to cables standing_alarms",
    "/api/sheet cables": CABLE + "min max max_sensor max_time max_before unread_seconds "
                                 "failed_sensors air_sensors",
    "/api/sheet standing_alarms": CABLE + "setpoint since",
}
METRICS = """temperature_celsius daily_rise_celsius level_meters battery_ratio cable_up
    failed_sensors reading_timestamp_seconds alarm_active alarm_unacknowledged shelved_sensors
    sweeps_total reads_total read_failures_total sweep_duration_seconds faults shelves overrides
    cables_without_rate fault storage_up events_lost_total relay_module_up relay_closed"""


class Names(SiteTest):
    def assert_kept_and_documented(self, kept, found, where):
        self.assertEqual(set(kept.split()) - set(found), set(), where)
        self.assertEqual([name for name in found if not re.search(rf"[`{{ ]{name}[`,}}]", API)],
                         [], where)

    def start_with_one_of_everything(self):
        self.put("block-1.1", "x 31 12")
        self.start()
        self.until(lambda: self.events("alarm_on"), [()])
        self.sql("UPDATE events SET time = ?", int(time.time()) - 2 * 86400)
        self.assertEqual(self.write(15217, 255), 0)
        self.assertEqual(self.write(18511, 3, 0, 60, 1), 0)
        self.sweeps()

    def test_json(self):
        self.start_with_one_of_everything()
        for where, kept in KEYS.items():
            route, *path = where.split()
            found = self.get(route)
            for key in path:
                found = found[key][0] if isinstance(found[key], list) else found[key]
            self.assert_kept_and_documented(kept, found, where)

    def test_a_cause_tells_an_error_code_from_a_number_of_sensors(self):
        self.put("block-1.1", "x x 12")
        self.put("block-1.2", "10 11 E5")
        self.start()
        self.until(lambda: [(each["kind"], each["failed_sensors"], each["error_code"])
                            for each in self.get("/api/site")["causes"]],
                   [("failed_sensors", 2, 0), ("device_error", 0, 5)])

    def test_metrics(self):
        self.start()
        found = re.findall(r"(?m)^# TYPE silod_(\S+)", self.fetch("/metrics")[1])
        self.assert_kept_and_documented(METRICS, found, "/metrics")

    def test_both_manuals_have_every_route(self):
        routes = re.findall(r'\{ "(/[^"]+)"', Path("tools/silod/web/routes.c").read_text())
        self.assertIn("/api/site", routes)
        for manual in API, Path("tools/silod/silod.8").read_text():
            self.assertEqual([route for route in routes if route not in manual], [])


main()
