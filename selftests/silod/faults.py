#!/usr/bin/python3 -B
# SPDX-License-Identifier: GPL-2.0
"""Whatever stops silod from watching or sounding shows everywhere. Relay 7 is the fault relay."""

import os
import socket

from harness import PATIENCE, SiteTest, main

WELL = 0x40


class Faults(SiteTest):
    def start_well(self, **options):
        self.site += "fault_relay = relays:7\n"
        self.start(**options)
        self.until(self.relays, WELL)

    def watchdog(self):
        return (self.folder / "relays.watchdog").read_text()

    def assert_only_fault(self, cause, bit):
        self.until(self.causes, [cause])
        self.assertEqual(self.get("/api/site")["cause_count"], 1)
        self.assertEqual(self.read(18500, 5), [0b100, 1 << bit, 0, 0, 1])
        self.assertIn(f'\nsilod_fault{{kind="{cause[0]}"', self.fetch("/metrics")[1])

    def test_fault_relay_is_closed_only_while_all_is_well(self):
        self.start_well()
        self.assertEqual(self.get("/api/site")["relay_modules"][0]["reasons"],
                         [None] * 6 + ["healthy", None])
        self.put("block-1.1", "40 x 12")
        self.until(self.relays, 0x81)
        self.put("block-1.1", "40 11 12")
        self.until(self.relays, 0x81 | WELL)
        self.stop()
        self.assertEqual(self.relays(), 0x81)

    def test_modules_watchdog_opens_only_the_fault_relay(self):
        self.start_well()
        self.assertEqual(self.watchdog(), "30000 0 0")
        self.put("block-1.1", "40 11 12")
        self.until(self.watchdog, f"30000 {0x81} 0")
        self.put("relays.watchdog", f"30000 {0x81} 1")
        self.until(lambda: self.events("relay_watchdog_tripped", "slave"), [("relays",)])
        self.assertEqual(self.watchdog(), f"30000 {0x81} 0")

    def test_watchdog_that_cannot_be_armed_is_a_fault(self):
        self.start_well()
        self.put("relays.watchdog", "refuse")
        self.assert_only_fault(("relay_watchdog", "relays", None), 4)
        self.until(self.relays, 0)

    def test_watchdog_is_left_alone_unless_asked_for(self):
        self.site += "relay_watchdog = off\n"
        self.start_well()
        self.assertFalse((self.folder / "relays.watchdog").exists())

    def test_dead_relay_module_is_a_fault(self):
        self.start()
        self.sweeps()
        self.put("relays", "silent")
        self.assert_only_fault(("relay_module", "relays", None), 3)

    def test_relay_that_the_site_lacks_is_a_fault(self):
        self.start_well()
        for register, wrong, right, cause in ((15206, 9, 7, ("relay_missing", "block-1", "A#1")),
                                              (15207, 7, 1, ("relay_missing", "block-1", "A#1")),
                                              (18410, 9, 7, ("relay_missing", None, None))):
            self.assertEqual(self.write(register, wrong), 0)
            self.assertEqual(self.causes(), [cause])
            self.until(self.relays, 0)
            self.assertEqual(self.write(register, right), 0)
            self.until(self.relays, WELL)

    def test_dead_block_and_dead_bus_are_one_fault_each(self):
        self.start()
        self.put("block-1", "silent")
        self.until(lambda: self.get("/api/site")["starting"], False)
        self.assert_only_fault(("no_reply", "block-1", None), 7)
        self.put("block-2", "silent")
        self.put("buk", "silent")
        self.assert_only_fault(("no_reply", None, None), 7)
        cause = self.get("/api/site")["causes"][0]
        self.assertEqual([cause[key] for key in ("bus", "cable_count", "silos")],
                         ["main", 4, ["A", "B"]])

    def test_error_of_a_whole_block_is_one_fault(self):
        self.put("block-1.1", "10 E4")
        self.put("block-1.2", "10 E5")
        self.start()
        self.until(self.causes, [("device_error", "block-1", name) for name in ("A#1", "A#2")])
        self.put("block-1.2", "10 E4")
        self.assert_only_fault(("device_error", "block-1", None), 9)

    def test_stuck_thread_is_a_fault_and_starves_systemds_watchdog(self):
        systemd = self.enterContext(socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM))
        systemd.bind(str(self.folder / "notify"))
        systemd.settimeout(PATIENCE)
        self.edit("stale_after = 10 min", "stale_after = 1 s")
        self.start_well(env={**os.environ, "NOTIFY_SOCKET": str(self.folder / "notify")})
        self.assertEqual(systemd.recv(99), b"WATCHDOG=1")

        self.put("block-1", "hang")
        self.until(lambda: ("reading bus main",) in self.events("stuck", "detail"))
        self.until(lambda: set(self.causes()), {("stuck", None, None), ("stale", None, None)})
        self.until(lambda: {("A#1",), ("B#2",)} <= set(self.events("temperature_lost", "cable")))
        self.until(self.relays, 0)
        systemd.setblocking(False)
        with self.assertRaises(BlockingIOError):
            for _ in range(10000):
                systemd.recv(99)
        beat = self.read(18507, 1)[0]
        self.until(lambda: self.read(18507, 1)[0] >= beat + 2)
        self.assertRaises(BlockingIOError, systemd.recv, 99)

        self.put("block-1", "")
        systemd.settimeout(PATIENCE)
        self.assertEqual(systemd.recv(99), b"WATCHDOG=1")

    def test_cable_that_has_shrunk_stays_a_fault_after_a_restart(self):
        self.put("block-1.1", "1 2 3 4 5 6")
        self.start()
        self.sweeps()
        self.put("block-1.1", "1 2")
        self.until(lambda: self.get("/api/history?input=1&sensor=6")["points"][-1:] and
                   self.get("/api/history?input=1&sensor=6")["points"][-1][1], None)
        self.stop()
        self.start()
        self.until(lambda: self.cable()["failed_sensors"], 4)
        self.stop()
        self.site += "[cable block-1:1]\nsensors = 2\n"
        self.start()
        self.sweeps()
        self.assertEqual(self.causes(), [])

    def test_relays_are_written_urgently_where_that_is_allowed(self):
        self.put("lowly", "")
        self.start()
        for count, text in enumerate(("40", "10", "40"), 1):
            self.put("block-1.1", text)
            self.until(lambda: len(self.switched()), count)
        self.until(lambda: len(self.events("alarm_on")), 2)
        self.assertEqual((self.folder / "relays.priority").read_text(), "111")
        self.assertEqual(self.events("relays_not_urgent", "slave"), [("relays",)])

    def test_check_warns_of_a_slave_in_no_silo(self):
        self.assertNotIn(b"warning", self.silod("--check").stdout)
        self.edit("cables = block-2:1, buk:5", "cables = buk:5")
        done = self.silod("--check")
        self.assertEqual(done.returncode, 0)
        self.assertIn(b"warning: slave block-2 is in no silo", done.stdout)

    def test_site_file_refuses_a_watchdog_that_the_protocol_lacks(self):
        self.edit("address = 7", "address = 7\nframing = rtu")
        self.site += "fault_relay = relays:7\n"
        done = self.silod("--check")
        self.assertEqual(done.returncode, 2)
        self.assertIn(b"relays has no watchdog with framing = rtu", done.stderr)
        self.site += "relay_watchdog = off\n"
        self.assertEqual(self.silod("--check").returncode, 0)

    def test_site_file_refuses_a_fault_relay_that_could_mislead(self):
        site = self.site
        for keys, words in (("fault_relay = relays:8", b"is the common relay"),
                            ("fault_relay = relays:1", b"is the t1_relay of cable A#1"),
                            ("relay_watchdog = 10 s", b"fault_relay is not set"),
                            ("fault_relay = relays:7\nrelay_watchdog = 1 s", b"relay_watchdog"),
                            ("hotspot_relay = relays:3", b"hotspot is not set"),
                            ("hotspot = on\nhotspot_differential = 1", b"unknown key")):
            self.site = site + keys
            done = self.silod("--check")
            self.assertEqual(done.returncode, 2, keys)
            self.assertIn(words, done.stderr)


main()
