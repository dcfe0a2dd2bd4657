#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The fault relay, the relay module's watchdog and the command line, on the real driver.
# shellcheck disable=SC2317 # the conditions are called through eventually
. selftests/qemu/ktap.sh
. selftests/silod/guest.sh

cat >"$work/site.ini" <<EOF
[site]
poll_interval = 2 s
[history]
database = $work/data/silod.db
[bus main]
port = /dev/ttyVU0
[slave block]
model = bkt12
address = 1
$PATIENT
[slave relays]
model = adam4068
address = 1
$PATIENT
[silo S]
cables = block:1
[alarms]
t1 = above 30
t1_relay = relays:1
fault_relay = relays:7
relay_watchdog = 5 s
EOF

relays_are() {
	[ "$(sed -n 's/.* relays=//p' "$work/sim.log" | tail -n 1)" = "$1" ]
}

vuartctl 0 reset
start_simulator port:0 bkt12:1 cables=3 temp.1.2=40 adam4068:1
spawn siloctl up "$work/site.ini"
spawn silod "$work/site.ini"
silod=$!

ktap_check "the fault relay closes, also during an alarm" eventually relays_are 41
eventually grep -q safe_relays=01 "$work/sim.log"
kill -STOP "$silod"
ktap_check "the module opens it alone when the gateway falls silent" eventually relays_are 01
kill -CONT "$silod"
ktap_check "which is journalled" eventually says /api/journal relay_watchdog_tripped
ktap_check "and it closes again" eventually relays_are 41

simulate bkt12:1 temp.1.1=failed
ktap_check "a failed sensor is a fault" eventually says /api/site '"cause_count":1'
ktap_check "which opens it" eventually relays_are 01
ktap_equal "the sensor is shelved" "shelves set: 1" \
	"$(silod --shelve --cable 'S#1' --sensor 1 --for 1d --reason broken "$work/site.ini")"
ktap_check "and all is well again" eventually relays_are 41

cp "$BUILD/bin/silod" "$work"
ktap_contains "another user may give no command" "only root and silod's own user" \
	"$(setpriv --reuid 65534 --regid 65534 --clear-groups "$work/silod" --acknowledge \
		"$work/site.ini" 2>&1)"

stop_all
ktap_finish
