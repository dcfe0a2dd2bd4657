#!/usr/bin/python3 -B
# SPDX-License-Identifier: GPL-2.0
"""Acknowledging and shelving, from the page, the command line and SCADA."""

import json
import time

from harness import AWKWARD, SiteTest, main

PASSWORD = "пароль смены"
OWN, COMMON = 0x01, 0x80


class Commands(SiteTest):
    def set_password(self):
        done = self.hash_password(PASSWORD + "\n")
        self.edit("[http]", f"[http]\npassword = {done.stdout.decode()}")

    def hash_password(self, text):
        return self.run_silod("--hash-password", input=text.encode())

    def post(self, verb, headers=None, **body):
        status, text = self.fetch(
            f"/api/{verb}", data=json.dumps({"password": PASSWORD, **body}).encode(),
            headers={"Content-Type": "application/json", **(headers or {})})
        reply = json.loads(text)
        return status, reply.get("code", reply.get("changed"))

    def command(self, *args):
        done = self.silod(*args)
        return done.returncode, (done.stdout + done.stderr).decode().strip()

    def trip(self):
        self.put("block-1.1", "10 31 12")
        self.start()
        self.until(self.relays, OWN | COMMON)

    def shelves(self):
        return [(each["silo"], each["cable"], each["sensor"], each["reason"])
                for each in self.get("/api/site")["shelves"]]

    def test_acknowledging_silences_the_common_relay_until_something_new_trips(self):
        self.set_password()
        self.trip()
        ways = ((lambda: self.post("acknowledge"), (200, 1), "31 31 12"),
                (lambda: self.command("--acknowledge"), (0, "alarms acknowledged: 1"), "31 31 31"),
                (lambda: self.write(18510, 1), 0, "31 31 31 31"))
        for acknowledge, reply, hotter in ways:
            self.assertEqual(acknowledge(), reply)
            self.until(self.relays, OWN)
            self.assertEqual(self.read(19000, 2), [0b100, 0])
            self.put("block-1.1", hotter)
            self.until(self.relays, OWN | COMMON)
            self.assertEqual(self.read(19000, 2), [0b100, 0b100])
        self.assertEqual(self.get("/api/site")["alarms"][0]["unacknowledged_sensors"], [4])
        self.until(lambda: self.events("acknowledged", "cable", "setpoint", "source"),
                   [("A#1", "t1", source) for source in ("page", "command", "scada")])

    def test_acknowledging_leaves_what_tripped_after_the_page_was_drawn(self):
        self.set_password()
        self.trip()
        serial = self.get("/api/site")["serial"]
        self.put("block-1.2", "30")
        self.until(lambda: len(self.alarms()), 2)
        self.assertEqual(self.post("acknowledge", serial=serial), (200, 1))
        self.assertEqual([(each["cable"], each["acknowledged"])
                          for each in self.get("/api/site")["alarms"]],
                         [("A#2", False), ("A#1", True)])
        self.assertEqual(self.post("acknowledge", silo="B"), (200, 0))
        self.assertEqual(self.post("acknowledge", input=2), (200, 1))

    def test_acknowledgement_and_shelves_survive_a_kill(self):
        self.put("block-2.1", "60")
        self.trip()
        self.assertEqual(self.command("--shelve", "--cable", "B#1", "--sensor", "1", "--for", "2h",
                                      "--reason", AWKWARD), (0, "shelves set: 1"))
        self.assertEqual(self.command("--acknowledge")[0], 0)
        self.until(self.relays, OWN)
        self.until(lambda: self.sql("SELECT acknowledged_mask FROM alarms"), [(0b010,)])
        self.kill()
        before = self.switched()
        self.start()
        self.sweeps()
        self.assertEqual(self.alarms(), [("A#1", "t1")])
        self.assertEqual(self.shelves(), [("B", "B#1", 1, AWKWARD)])
        self.assertEqual(self.get("/api/site")["unacknowledged_count"], 0)
        self.assertEqual(self.switched(), before)
        self.assertIn("sensor 1, by command: Силос", self.fetch("/journal.csv")[1])

    def test_shelf_takes_out_alarms_and_faults_and_stays_in_view(self):
        self.set_password()
        self.put("block-1.2", "x 11")
        self.trip()
        self.until(self.causes, [("failed_sensors", "block-1", "A#2")])
        self.assertEqual(self.post("shelve", silo="A", minutes=90, reason="filling"), (200, 1))
        self.until(self.relays, 0)
        site = self.get("/api/site")
        self.assertEqual((site["alarms"], site["causes"]), ([], []))
        self.assertAlmostEqual(site["shelves"][0]["until"] - site["time"], 5400, delta=1000)
        self.assertEqual(self.temperatures(), [10, 31, 12])
        self.assertEqual(self.read(18500, 6), [0x10, 0, 0, 0, 0, 1])
        self.assertIn("\nsilod_shelves 1\n", self.fetch("/metrics")[1])

        self.assertEqual(self.post("unshelve", silo="A"), (200, 1))
        self.until(self.relays, OWN | COMMON)
        self.until(lambda: self.events("unshelved", "silo", "source"), [("A", "page")])
        self.assertEqual(self.events("shelved", "value", "detail"), [(90, "filling")])

    def test_shelved_silo_keeps_its_level_setpoints(self):
        self.site += "h1 = above 20\n"
        self.put("buk.5", "40 L21")
        self.start()
        self.until(lambda: len(self.alarms()), 2)
        self.assertEqual(self.write(18511, 3, 255, 60, 7), 0)
        self.assertEqual(self.alarms(), [("B#2", "h1")])
        self.assertEqual(self.write(18511, 4, 0, 60, 8), 0)
        self.assertEqual(self.alarms(), [])
        self.assertEqual(self.shelves(), [("B", None, None, "SCADA's reason 7"),
                                          ("B", "B#2", None, "SCADA's reason 8")])
        self.assertEqual(self.read(19008, 8), [0, 0, 0xffff, 0x3fff, 0, 0, 0xffff, 0x7fff])
        self.assertEqual(self.write(18511, 4, 0, 0, 0), 0)
        self.until(self.alarms, [("B#2", "h1")])

    def test_no_clock_lengthens_a_shelf(self):
        self.trip()
        self.command("--shelve", "--silo", "A", "--for", "1h", "--reason", "filling")
        self.put("clock", "999999")
        self.assertEqual(len(self.shelves()), 1)
        self.stop()
        self.put("clock", "-999999")
        self.start()
        site = self.get("/api/site")
        self.assertTrue(2000 < site["shelves"][0]["until"] - site["time"] <= 3600)
        self.stop()
        self.put("clock", "0")
        self.start()
        self.until(lambda: self.events("unshelved", "source"), [("expiry",)])
        self.until(self.relays, OWN | COMMON)

    def test_commands_work_while_the_database_does_not(self):
        self.put("silod.db", "not a database" * 100)
        self.trip()
        self.assertEqual(self.command("--acknowledge")[0], 0)
        self.until(self.relays, OWN)

    def test_page_gives_no_command_until_there_is_a_password(self):
        self.trip()
        self.assertFalse(self.get("/api/site")["has_password"])
        for password in PASSWORD, "", None:
            self.assertEqual(self.post("acknowledge", password=password), (403, "no_password"))
        self.assertEqual(self.get("/api/site")["unacknowledged_count"], 1)

    def test_other_sites_are_refused(self):
        self.set_password()
        self.trip()
        for headers in ({"Origin": "http://other.invalid"}, {"Origin": "null"},
                        {"Origin": self.url + "0"}, {"Sec-Fetch-Site": "cross-site"},
                        {"Sec-Fetch-Site": "same-site"}):
            self.assertEqual(self.post("acknowledge", headers), (403, "other_site"), headers)
        self.assertEqual(self.post("acknowledge", {"Content-Type": "text/plain"})[0], 400)
        for method in "GET", "OPTIONS":
            self.assertEqual(self.fetch("/api/acknowledge", method=method)[0], 405)
        self.assertEqual(self.post("acknowledge", {"Origin": self.url,
                                                   "Sec-Fetch-Site": "same-origin"}), (200, 1))

    def test_guesses_are_limited(self):
        self.set_password()
        self.trip()
        started, wrong = time.monotonic(), 0
        while (reply := self.post("acknowledge", password=wrong and "guess"))[0] == 403:
            wrong += 1
            self.assertLessEqual(wrong, 5 + (time.monotonic() - started) // 60)
        self.assertGreaterEqual(wrong, 5)
        self.assertEqual(reply, (429, "too_many_guesses"))
        self.assertEqual(self.post("acknowledge"), (429, "too_many_guesses"))
        self.until(lambda: self.events("password_refused", "detail"), [("127.0.0.1",)] * wrong)
        self.assertEqual(self.command("--acknowledge"), (0, "alarms acknowledged: 1"))

    def test_site_file_takes_only_a_sound_hash(self):
        whole = self.hash_password(PASSWORD).stdout.decode().strip()
        self.assertNotEqual(whole, self.hash_password(PASSWORD).stdout.decode().strip())
        for text in "", "short", "x" * 73:
            self.assertIn(b"8 to 72 bytes", self.hash_password(text).stderr)
        site = self.site
        for password, status in ((whole, 0), (whole[:-3], 2), ("open sesame", 2), ("$9$x", 2),
                                 ("$1$abcdefgh$irWbblnpmw.5z7wgBnprh0", 2)):
            self.site = site.replace("[http]", f"[http]\npassword = {password}")
            found, words = self.command("--check")
            self.assertEqual(found, status, password)
            self.assertEqual("--hash-password" in words, bool(status))
            self.assertNotIn(password, words)

    def test_bad_commands_say_why_and_change_nothing(self):
        self.set_password()
        self.assertIn("no silod is running", self.command("--acknowledge")[1])
        self.trip()
        good = {"silo": "A", "minutes": 5, "reason": "why"}
        for change in ({"silo": None}, {"minutes": 0}, {"minutes": 527041}, {"minutes": "5"},
                       {"reason": " "}, {"reason": "a\nb"}, {"reason": "я" * 101}, {"sensor": 1},
                       {"input": 1, "sensor": 31}, {"Input": 1}, {"reason": "a\0b"}):
            self.assertEqual(self.post("shelve", **{**good, **change}), (400, "bad_request"),
                             change)
        for change in {"silo": "C"}, {"input": 3}, {"cable": "A#3"}:
            self.assertEqual(self.post("shelve", **{**good, **change}), (404, "not_found"), change)
        for data, status in (b"[]", 400), (b"{", 400), (b'{"silo":"\xff"}', 400), (b"", 400):
            self.assertEqual(self.fetch("/api/acknowledge", data=data,
                                        headers={"Content-Type": "application/json"})[0], status)
        for args, words in ((("--shelve", "--silo", "A"), "needs --for and --reason"),
                            (("--shelve", "--for", "1h", "--reason", "x"), "name a silo"),
                            (("--shelve", "--for", "8"), "with its unit"),
                            (("--acknowledge", "--silo", "C"), "no silo 'C'"),
                            (("--acknowledge", "--sensor", "1"), "does not go with"),
                            (("--acknowledge", "--check"), "exclude each other"),
                            (("--reason", "x"), "needs --shelve"),
                            (("--unshelve", "--silo", "A"), "no such shelf")):
            status, text = self.command(*args)
            self.assertNotEqual(status, 0, args)
            self.assertIn(words, text)
        for first, values, exception in ((18510, [2], 3), (18510, [0], 0), (18511, [1], 2),
                                         (18511, [9, 0, 5, 0], 3), (18511, [1, 31, 5, 0], 3),
                                         (18511, [0, 0, 5, 0], 3), (18500, [0], 2),
                                         (19000, [0], 2)):
            self.assertEqual(self.write(first, *values), exception, (first, values))
        self.assertEqual((self.shelves(), self.get("/api/site")["unacknowledged_count"]), ([], 1))

    def test_a_command_refuses_the_keys_of_another(self):
        self.set_password()
        self.trip()
        shelf = {"silo": "A", "minutes": 5, "reason": "why"}
        for verb, body in (("acknowledge", {"command": "shelve"}), ("acknowledge", shelf),
                           ("acknowledge", {"Silo": None}), ("shelve", {**shelf, "serial": 1}),
                           ("unshelve", shelf), ("revert", {"serial": 1})):
            self.assertEqual(self.post(verb, **body), (400, "bad_request"), (verb, body))
        self.assertEqual(self.post("acknowledge", input=1, sensor=None, serial=None), (200, 1))

    def test_scada_gives_no_command_unless_writes_are_on(self):
        self.edit("writes = yes", "")
        self.trip()
        self.assertEqual(self.write(18510, 1), 1)


main()
