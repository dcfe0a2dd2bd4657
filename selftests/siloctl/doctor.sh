#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Each diagnosis of siloctl doctor.

. selftests/siloctl/common.sh

simulate bkt12:1 modbus:2

exec 3<>/dev/ttyVU0
expect "port busy" 13 "*problem /dev/ttyVU0: the port is busy: * (process $$) has it open*Stop*" \
	siloctl doctor /dev/ttyVU0
exec 3>&-
expect "no bus" 13 "*no port is attached*" siloctl doctor

must vuartctl 0 echo=1
expect "echo on the line" 13 "*problem /dev/ttyVU0: echo on the line*with --echo.*" \
	siloctl doctor /dev/ttyVU0
ktap_check "is no second master" test "$out" = "${out%second master*}"
must vuartctl 0 echo=0
attach --echo --keep-latency
expect "high latency, and --echo on a port without one" 13 \
	'*"warning","code":"high_latency"*until 8 bytes*"problem","code":"no_echo"*' \
	siloctl doctor /dev/ttyVU0 --json
detach

must vuartctl 0 reset usb_latency_us=16000
attach --keep-latency
expect "high latency on USB is only a warning" 0 "*warning /dev/ttyVU0: high latency*" siloctl doctor
detach

if in_virtual_time; then
	must vuartctl 0 reset cmspar=clear
	expect "a port that refuses mark and space" 0 "*device answers*refuses mark and space*" \
		siloctl doctor /dev/ttyVU0 --model bkt12 --address 1

	must vuartctl 0 reset
	while vuartctl 0 send="55 aa 55 aa 55"; do sleep 0.5; done &
	expect "bytes that are no request" 0 "*warning *nobody asked for: 55 aa 55 aa 55*" \
		siloctl doctor /dev/ttyVU0
	kill $!
	sleep 1

	must vuartctl 0 reset cmspar=ignore
	attach
	must siloctl add "$bus" --model bkt12 --address 1 --name block
	must siloctl add "$bus" --model modbus --address 2 --name meter
	expect "a port that ignores mark and space" 13 \
		"*silo0: the port does not honour mark and space*--parity-fallback*silo1: the device answers" \
		siloctl doctor
	read -r out <"/sys/class/silobus/${bus#/dev/}/ninth_bit"
	ktap_equal "the trial leaves the bus as it was" cmspar "$out"

	must vuartctl 0 cmspar=honour
	expect "a healthy bus" 0 "ok *ok *ok *ok *silo0*ok *silo1: the device answers" siloctl doctor "$bus"
	judge "what was chosen, and why" "*virtual UART (driver vuart)*20 ms or 16 characters*\
mark and space parity make the ninth bit, because the driver has*" "$out"
	expect "a port's option on a bus" 2 "*--echo is for a port that is not attached*" \
		siloctl doctor --echo

	must vuartctl 0 deaf=1
	expect "a deaf adapter" 13 "*now none does*attach the port again*" siloctl doctor
	must vuartctl 0 deaf=0
	tell bkt12:1 power=off
	expect "no reply" 13 "*silo0: no reply, nor at other speeds*Check its power*" siloctl doctor block
	tell modbus:2 baud=19200
	expect "a wrong speed" 13 "*answers at 19200 8E1*--baud 19200 --format 8E1" siloctl doctor meter
	tell modbus:2 baud=9600 format=8O1
	expect "a wrong format" 13 "*answers at 9600 8O1*" siloctl doctor meter
	tell modbus:2 format=8E1 behead=100%
	expect "garbage" 13 "*garbage comes back, which suggests a wrong speed*" siloctl doctor meter
	tell modbus:2 behead=0 truncate=100%
	expect "damaged replies" 13 "*every reply is damaged (truncated)*" siloctl doctor meter
	tell modbus:2 truncate=0 drop=1
	expect "an unreliable device" 0 "*warning *answers only 2 of 3*" siloctl doctor meter
	{ sleep 2 && vuartctl 0 send="05 03 02 00 fa c9 c7"; } &
	expect "a frame from another address is named" 7 "*good frame came from address 5, not 9*" \
		siloctl raw "$bus" --framing rtu --address 9 --timeout 4s --quiet 1 03 0000 0001
	{ sleep 2 && vuartctl 0 send="05 03 02 00 fa c7 c9"; } &
	expect "and a swapped CRC" 7 "*bytes of its CRC are swapped*" \
		siloctl raw "$bus" --framing rtu --address 5 --timeout 4s --quiet 1 03 0000 0001

	while vuartctl 0 send="09 03 00 09 00 01 55 40"; do sleep 0.5; done &
	expect "a second master" 13 "*problem /dev/ttyVU0: a second master*: 09 03 00 09 00 01 55 40*" \
		siloctl doctor meter
	kill $!
	sleep 1
	expect "is remembered" 0 "*warning /dev/ttyVU0: a second master has sent*" siloctl doctor meter
	expect "and counted" 0 "*foreign_requests*" siloctl stats

	# Long enough for several bursts: the load can rest for 1.5 s.
	under-load rt-above siloctl raw meter --count 200 03 0000 0001 >/dev/null 2>&1
	expect "stalls" 0 "*warning /dev/ttyVU0: *kept the bus's thread from running*" siloctl doctor meter

	must vuartctl 0 babble=4000
	expect "a busy line" 13 "*never falls silent*" siloctl doctor
	must vuartctl 0 reset stuck=1
	expect "a port that does not transmit" 13 "*does not transmit*" siloctl doctor
	must vuartctl 0 reset
	detach
else
	ktap_skip "diagnoses of devices" "need virtual time"
fi

must rmmod silobus
expect "module missing" 13 "problem kernel: the silobus module is not loaded*modprobe*" siloctl doctor
attach_fails "attach says so too" 3 "*module is not loaded*"
must insmod "$SILOBUS_KO"

ktap_finish
