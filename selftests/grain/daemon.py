#!/usr/bin/python3 -B
# SPDX-License-Identifier: GPL-2.0
"""Hot spots and air in the running daemon, whose past comes from its history."""

import time

from past import DAY, HOUR, PastTest, harness, tall_cable

HOT = [("A#1", "hotspot")]


class Daemon(PastTest):
    def air(self, *place):
        return [each["sensor"] for each in self.cable(*place)["sensors"] if each["air"]]

    def test_hot_spot_is_found_in_the_history_and_says_why(self):
        self.heat_first_cable()
        self.start()
        self.until(self.alarms, HOT)
        self.until(self.relays, 0b10000100)
        alarm = self.get("/api/site")["alarms"][0]
        self.assertEqual(alarm["tripped_sensors"], [6])
        self.assertEqual((alarm["reason"]["peers"], alarm["reason"]["peers_temperature"]),
                         ("cable", 10))
        self.assertAlmostEqual(alarm["value"], 5, delta=0.6)
        self.until(lambda: len(self.events("alarm_on")), 1)
        self.assertRegex(self.events("alarm_on", "detail")[0][0],
                         r"^sensor 6 has warmed \d\.\d °C more than the sensors above and below it "
                         r"in 2\d days; it reads 1[56]\.\d °C and they read 10\.0 °C$")

        points = self.get("/api/peers?input=1&sensor=6")["points"]
        self.assertEqual({peers for _, _, peers in points}, {10})
        for when, own, _ in points:
            self.assertAlmostEqual(own, tall_cable(time.time() - when)[5], delta=0.15)
        self.assertGreaterEqual(len(points), 30)
        self.assertIsNone(self.get("/api/peers?input=2&sensor=1")["reason"])
        for query in "input=1", "input=1&sensor=31", "input=9&sensor=1":
            self.assertEqual(self.fetch(f"/api/peers?{query}")[0], 400, query)

    def test_alarm_outlives_a_restart_and_the_loss_of_its_past(self):
        self.heat_first_cable()
        self.start()
        self.until(self.alarms, HOT)
        self.stop()
        self.sql("DELETE FROM samples")
        self.start()
        self.sweeps()
        self.assertEqual(self.alarms(), HOT)

        self.stop()
        self.sql("DELETE FROM samples")
        self.put("block-1.1", " ".join(map(str, tall_cable(0, heat=0))))
        self.store_past("main/bkt12/1/1", lambda age: tall_cable(age, heat=6 * (age > 2 * DAY)))
        self.start()
        self.until(self.alarms, [])
        self.until(lambda: len(self.events("alarm_off")), 1)
        self.assertEqual(len(self.events("alarm_on")), 1)

    def test_past_is_found_whatever_the_clock_says_at_the_start(self):
        self.heat_first_cable()
        for behind, stray in (20 * 365 * DAY, False), (12 * DAY, False), (0, True):
            self.sql("DELETE FROM alarms")
            self.sql("DELETE FROM samples")
            self.store_past("main/bkt12/1/1", tall_cable)
            if stray:
                self.add_sample("main/bkt12/1/1", time.time() + 400 * DAY, *[10] * 12)
            self.put("clock", str(-behind))
            self.start()
            self.until(self.alarms, HOT)
            self.stop()

    def test_step_of_the_clock_moves_no_alarm(self):
        self.heat_first_cable()
        self.start()
        self.until(self.alarms, HOT)
        reason = self.get("/api/site")["alarms"][0]["reason"]
        for step in 100 * DAY, -100 * DAY:
            self.put("clock", str(step))
            self.sweeps()
            self.assertEqual([each["reason"] for each in self.get("/api/site")["alarms"]], [reason])

    def test_air_is_left_out_of_the_silo_but_of_a_setpoint_only_on_request(self):
        self.edit("t1 = above 30", "t1 = above 22")
        self.put("block-1.1", " ".join(map(str, tall_cable(0, heat=0))))
        self.make_database()
        self.store_past("main/bkt12/1/1", lambda age: tall_cable(age, heat=0), days=2)
        self.start()
        self.until(self.air, [11, 12])
        self.until(lambda: self.get("/api/site")["silos"][0]["max"], 12)
        self.assertEqual(self.alarms(), [("A#1", "t1")])

        self.stop()
        self.edit("[alarms]", "[alarms]\nskip_air = yes")
        self.start()
        self.until(self.alarms, [])
        # Hot grain covers the lower of the two.
        self.put("block-1.1", "10 10 10 10 10 10 10 10 10 10 40 25")
        self.until(self.air, [12])
        self.until(self.alarms, [("A#1", "t1")])

    def test_measured_level_tells_air_at_once(self):
        self.edit("[silo B]", "[silo B]\nfirst_sensor_height = 1\nsensor_spacing = 2")
        self.put("buk.5", "10 10 10 10 L4.6")
        self.start()
        self.until(lambda: self.air("B", 1), [4])
        self.put("buk.5", "10 10 10 10 Lx")
        self.until(lambda: self.air("B", 1), [])

    def test_sheet_sums_up_a_day(self):
        noon = int(time.time()) - 3 * DAY
        self.make_database()
        self.store_past("main/bkt12/1/1", lambda age: tall_cable(age, heat=4), days=5, now=noon)
        self.store_past("main/bkt12/1/2", lambda age: [float("nan"), age / HOUR], days=0.25,
                        now=noon)
        for when, event, channel in ((12, "alarm_on", 1), (11, "alarm_off", 1), (9, "alarm_on", 1),
                                     (8, "alarm_on", 2), (7, "alarm_off", 2), (6, "alarm_on", 1),
                                     (5, "alarm_on", 12), (0.5, "alarm_off", 1)):
            self.sql("INSERT INTO events (time, event, silo, cable, wiring, setpoint) "
                     "VALUES (?, ?, 'Renamed', 'since', ?, 't1')",
                     int(noon - when * DAY), event, f"main/bkt12/1/{channel}")
        self.edit("interval = 1 s", "interval = 1 h")
        self.start()
        sheet = self.get(f"/api/sheet?from={noon - DAY}&to={noon}")
        keys = "min", "max", "max_sensor", "max_before", "air_sensors", "failed_sensors"
        self.assertEqual([[cable[key] for key in keys] for cable in sheet["cables"][:3]],
                         [[10, 14, 6, 13.7, 2, 0], [0.0167, 5.0167, 2, None, 0, 1],
                          [None, None, None, None, 0, 0]])
        self.assertEqual([cable["unread_seconds"] for cable in sheet["cables"][:3]],
                         [0, 19 * HOUR - 60, DAY])
        self.assertEqual(sheet["standing_alarms"], [
            {"input": 1, "silo": "A", "cable": "A#1", "setpoint": "t1", "since": noon - 9 * DAY}])
        for query in "from=2099-01-01", f"from={noon - 2 * DAY}&to={noon}", "from=soon":
            self.assertEqual(self.fetch(f"/api/sheet?{query}")[0], 400, query)


harness.main()
