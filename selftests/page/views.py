#!/usr/bin/python3 -B
# SPDX-License-Identifier: GPL-2.0
"""What the page shows, in headless Chromium."""

import re
import subprocess
import time
from pathlib import Path

from fixture import DESKTOP, PHONE, SCREEN_HEIGHT, SCREENSHOTS, PageTest, harness, past

AWKWARD = harness.AWKWARD


class Views(PageTest):
    def start_awkward_site(self):
        self.edit("[silo A]\ncables = block-1:1..2", f"[silo {AWKWARD}]\ncables = block-1")
        self.put("block-1.1", "18.5 x 41.5")
        self.put("block-1.2", "10 4000 12")
        self.start()
        self.until(lambda: self.events("alarm_on", "value"), [(41.5,)])
        self.sweeps()
        self.add_sample("main/bkt12/1/1", time.time() - 3600, 18, 18, 20)

    def tour(self, language, width, site, silo, sensor, journal):
        self.open(language, width)
        self.check_view(f"site-{language}", AWKWARD, *site)
        self.click(".tile")
        self.check_view(f"silo-{language}", *silo)
        self.assertTrue(self.each(".trend path", "1"))
        self.click(".map tr:nth-child(3) td:nth-child(3) a")
        self.check_view(f"sensor-{language}", sensor)
        self.click("header nav a:nth-child(2)")
        self.check_view(f"journal-{language}", journal)

    def test_every_view_in_both_languages_and_on_a_phone(self):
        self.start_awkward_site()
        self.tour("en", DESKTOP,
                  ["41.5°", "Active alarms: 1", "Faults: 2", "T1 above 30.0 °C"],
                  ["3 41.5 12.0", "2 × × 11.0", "1 18.5 10.0", "sensor 3 41.5 °C"],
                  "sensor 2 out of range", "Alarm on: T1, 41.5 °C, sensor 3")
        self.tour("ru", PHONE,
                  ["41,5°", "Активные тревоги: 1", "Неисправных датчиков: 1"],
                  ["3 41,5 12,0", "датчик 3 41,5 °C"],
                  "датчик 2 вне диапазона", "Уставка сработала: Т1, 41,5 °C, датчик 3")
        self.assertEqual([url for url in self.browser.requested
                          if not url.startswith((self.url + "/", "data:"))], [])

    def test_open_page_drops_readings_that_it_cannot_refresh(self):
        self.start_awkward_site()
        self.open()
        self.see("41.5°")
        self.put("block-1", "silent")
        self.see("Faults: 1", "no reply", "Active alarms: 1")
        self.assertNotIn("41.5", self.text())
        self.see("12.0°")
        self.stop()
        self.daemon = None
        self.see("No connection")
        self.assertNotRegex(self.text(), "°|alarms")

    def test_large_site_shows_the_worst_first_and_a_dead_block_once(self):
        self.edit("block-1..2]\nmodel = bkt12\naddress = 1..2",
                  "block-1..170]\nmodel = bkt12\naddress = 11..180")
        self.edit("[silo A]\ncables = block-1:1..2", "[silo 1..340]\ncables = block-1..170")
        self.edit("block-2:1, buk:5", "buk:5")
        self.edit("poll_interval = 30 ms", "poll_interval = 10 s")
        self.edit("interval = 1 s", "interval = 1 h")
        for block in range(1, 171):
            self.put(f"block-{block}", "silent" if block == 30 else "")
            self.put(f"block-{block}.1", "31" if block < 20 else "58" if block == 170 else "10")
        self.start()
        self.until(lambda: len(self.alarms()), 20)
        self.until(lambda: [each["cable_count"] for each in self.get("/api/site")["causes"]], [12])
        for language, width, worst, block in (
                ("en", DESKTOP, "339#1 T1 above 30.0 °C, now 58.0 °C",
                 "Device block-30 — no reply Cables: 12; silos: 59, 60"),
                ("ru", PHONE, "339#1 Т1 выше 30,0 °C, сейчас 58,0 °C",
                 "Прибор block-30 — нет ответа Подвесок: 12; силосы: 59, 60")):
            self.open(language, width)
            self.check_view(f"large-{language}", worst, block)
            self.assertIn(worst, self.texts("li")[0])
            self.assertEqual(len(self.texts("li.fault")), 1)
            self.assertLess(self.each("li", "node.getBoundingClientRect().bottom")[0],
                            SCREEN_HEIGHT / 2)

    def test_dead_relay_module_is_never_no_alarms(self):
        self.start()
        self.open()
        self.see("No alarms")
        self.put("relays", "silent")
        self.check_view("dead-relays", "Faults: 1", "Device relays — relay module does not answer",
                        "not everything is being watched")
        self.assertNotIn("No alarms", self.text())

    def test_hot_spot_is_drawn_against_its_peers_and_air_is_marked(self):
        self.heat_first_cable()
        self.start()
        self.until(self.alarms, [("A#1", "hotspot")])
        self.open()
        self.see("Hot spot, now +5.", "°C more than the sensors above and below it in 2", "16.0°")
        self.click("li.alarm a")
        self.check_view("hotspot-en", "Against its peers", "The sensors above and below")
        self.assertEqual(self.each(".trend", "node.querySelectorAll('path').length"), [2, 1])
        self.assertEqual(self.texts(".map .air"), ["25.0", "25.0"])
        self.assertEqual(self.texts(".map .tripped.chosen"), ["16.0"])
        self.click(".map td:nth-child(3) a")
        self.see("This sensor is not being checked for self-heating")
        self.open("ru", PHONE, "journal=")
        self.check_view("hotspot-ru", "Самосогревание, +5,", "больше датчиков выше и ниже за 2")

    def test_several_sensors_share_a_trend(self):
        self.make_database()
        self.store_past("main/bkt12/1/1", lambda age: [10, 11, 12 + age / past.DAY], days=3)
        self.store_past("main/bkt12/1/2", lambda age: [10 - age / past.DAY, 11, 12], days=3)
        self.start()
        self.open(place="silo=A&input=1&sensor=3")
        self.click("a.keep")
        self.see("Choose another sensor")
        self.click(".map tr:nth-child(4) td:nth-child(3) a")
        self.check_view("trends", "Cable A#2, sensor 1 Cable A#1, sensor 3")
        (falling, rising) = (self.each(f".trend .line-{n}", "node.getBBox().y")[0] for n in (1, 0))
        self.assertLess(falling, rising)
        self.click(".keys a")
        self.until(lambda: self.texts(".keys span"), ["Cable A#2, sensor 1"])

    def test_journal_is_filtered_by_silo_kind_and_day(self):
        self.put("block-1.1", "31 x")
        self.put("block-2.1", "32")
        self.start()
        self.until(lambda: len(self.events("alarm_on")), 2)
        self.sql("INSERT INTO events (time, event, silo, cable) "
                 "VALUES (?, 'alarm_off', 'A', 'A#2')",
                 int(time.mktime((2020, 2, 3, 23, 59, 59, 0, 0, -1))))
        self.open(place="journal=")
        self.see("Started", "B#1")
        for change, rows in (({"silo": "A"}, ["A#1", "A#1", "A#2"]),
                             ({"kind": "alarms"}, ["A#1", "A#2"]),
                             ({"to": "2020-02-03"}, ["A#2"]), ({"from": "2020-02-04"}, [])):
            self.fill(**change)
            self.until(lambda: sorted(self.texts(".journal td:nth-child(2)")), rows)
        self.assertRegex(self.each("a[download]", "node.href")[0], r"silo=A&from=\d+&to=\d+$")

    def test_daily_sheet_prints_whole_in_both_languages(self):
        self.edit("block-1..2]\nmodel = bkt12\naddress = 1..2",
                  "block-1..30]\nmodel = bkt12\naddress = 11..40")
        self.edit("[silo A]\ncables = block-1:1..2", "[silo 101..160]\ncables = block-1..30")
        self.edit("[silo B]\ncables = block-2:1, ", f"[silo {AWKWARD}]\ncables = ")
        self.edit("interval = 1 s", "interval = 6 h")
        self.edit("poll_interval = 30 ms", "poll_interval = 10 s")
        self.make_database()
        midnight = time.mktime((2026, 2, 4, 0, 0, 0, 0, 0, -1))
        self.store_past("main/bkt12/11/2", past.tall_cable, days=4, now=midnight)
        self.sql("INSERT OR IGNORE INTO samples SELECT id, time, NULL, substr(temperatures, 1, 16) "
                 "FROM samples, cables WHERE id != 9 AND time % 21600 < 3600")
        for hours, event, sensor, value, detail in ((30, "alarm_on", 6, 31, "sensor 6"),
                                                    (9, "shelved", None, 480, "<b>загрузка</b>")):
            self.sql("INSERT INTO events (time, event, silo, cable, wiring, setpoint, sensor, "
                     "value, detail) "
                     "VALUES (?, ?, '101', '101#2', 'main/bkt12/11/2', ?, ?, ?, ?)",
                     midnight - hours * past.HOUR, event, sensor and "t1", sensor, value, detail)
        self.start()
        for language, width, heading, phrases in (
                ("en", DESKTOP, "Remarks",
                 ["3 February 2026", "101 16.0 +0.4 #2 / 6", "#3 — no readings", "signature",
                  "Cable 101#2: T1, since 02/02/2026", "Shelved: 8 hours <b>загрузка</b>"]),
                ("ru", PHONE, "Примечания",
                 ["3 февраля 2026", "101 16,0 +0,4 #2 / 6", "#3 — нет показаний", "подпись"])):
            self.open(language, width, "sheet=2026-02-03")
            self.check_view(f"sheet-{language}", *phrases)
            pdf = SCREENSHOTS / f"sheet-{language}.pdf"
            pdf.write_bytes(self.browser.pdf())
            printed = subprocess.run(["pdftotext", "-layout", pdf, "-"], capture_output=True,
                                     text=True, check=True).stdout
            self.assertEqual(re.findall(r"(?m)^\W*(1\d\d) +1\d[.,]\d", printed),
                             [str(silo) for silo in range(101, 161)])
            self.assertGreater(printed.count(heading), 1)
            self.assertIn(phrases[3], printed)
            self.assertNotRegex(printed, "English|Русский|Print|Печать")
        self.fill(sheet="2099-01-01")
        self.see("Выберите день, который уже наступил")

    def test_every_event_and_fault_has_its_words(self):
        source = "".join(path.read_text(encoding="utf-8")
                         for path in Path("tools/silod").glob("**/*.c") if path.name != "metrics.c")
        events = set(re.findall(r'"(\w+_(?:on|off|ok|lost|failed|ended|active|replaced|tripped|'
                                r'refused|written|reasserted|urgent))"', source))
        faults = set(re.findall(r'"(\w+)"', re.search(r"fault_names.* = {([^}]*)", source)[1]))
        self.assertGreater(min(len(events), len(faults)), 10)
        self.start()
        self.open()
        self.see("No alarms")
        words, kinds = self.browser.evaluate("""(async () => [
            Object.keys((await import('./page/texts.js')).TEXTS),
            Object.values((await import('./page/journal.js')).KINDS).flat(),
        ])()""", awaitPromise=True)
        self.assertEqual((events | faults | set(kinds)) - set(words), set())
        self.assertEqual(events - set(kinds), set())


harness.main()
