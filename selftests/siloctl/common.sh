# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# Helpers for siloctl's tests. They start few processes, which is slow in the guest.

. selftests/qemu/ktap.sh

work=$(mktemp -d) || exit 1
trap 'rm -rf "$work"' EXIT
NL='
'
# In real time a busy host can hold up the simulator, or the delivery of its reply, for seconds.
# shellcheck disable=SC2034 # for the tests
PATIENT=--timeout=10s

# expect NAME STATUS PATTERN COMMAND...: COMMAND exits with STATUS, and its standard output and
# error together match the shell PATTERN. They are left in $out.
expect() {
	expect_name=$1 expect_status=$2 expect_pattern=$3
	shift 3
	out=$("$@" 2>&1 </dev/null)
	judge "$expect_name" "$expect_status:$expect_pattern" "$?:$out"
}

# judge NAME PATTERN TEXT
judge() {
	# shellcheck disable=SC2254 # it is a pattern
	case $3 in
	$2) ktap_pass "$1" ;;
	*) ktap_fail "$1" "expected: $2${NL}actual:   $3" ;;
	esac
}

# completes NAME EXPECTED WORD...: what bash offers for the last WORD.
completes() {
	completes_name=$1 completes_expected=$2
	shift 2
	# shellcheck disable=SC2016 # for bash to expand
	ktap_equal "completes $completes_name" "$completes_expected" "$(bash -c '
		. tools/siloctl/completion.bash
		COMP_WORDS=(siloctl "$@") COMP_CWORD=$#
		_siloctl
		echo "${COMPREPLY[*]}"' - "$@")"
}

# must COMMAND...: a step that later cases depend on.
must() {
	"$@" >"$work/must" 2>&1 || ktap_fail "set-up: $*" "$(cat "$work/must")"
}

# eventually COMMAND...: a step that succeeds within two minutes.
eventually() {
	ktap_retry 600 0.2 "$@" || ktap_fail "set-up: $*"
}

in_virtual_time() {
	[ -n "${SILOBUS_VIRTUAL_TIME:-}" ]
}

# simulate WORD...: start silosim on port 0.
simulate() {
	must vuartctl 0 reset
	simulator=$(silosim --background --control "$work/sim" --log "$work/sim.log" port:0 "$@") ||
		ktap_fail "set-up: silosim $*"
	trap 'kill $simulator; rm -rf "$work"' EXIT
}

# tell WORD...: change the simulation.
tell() {
	echo "$*" >"$work/sim"
}

# attach OPTION...: hold port 0 in the background; sets $bus once it is ready.
attach() {
	[ -p "$work/ready" ] || mkfifo "$work/ready"
	siloctl attach /dev/ttyVU0 "$@" >"$work/ready" 2>"$work/attach.err" &
	holder=$!
	# shellcheck disable=SC2034 # for the tests
	read -r bus <"$work/ready" || ktap_fail "set-up: attach $*" "$(cat "$work/attach.err")"
}

# attach_fails NAME STATUS PATTERN OPTION...: with a limit, for a success would never end.
attach_fails() {
	attach_name=$1 attach_status=$2 attach_pattern=$3
	shift 3
	expect "$attach_name" "$attach_status" "$attach_pattern" \
		timeout 60 siloctl attach /dev/ttyVU0 "$@"
}

attach_patiently() {
	in_virtual_time || set -- --delivery=2s "$@"
	attach "$@"
}

# Returns the status of siloctl attach.
detach() {
	kill "$holder"
	wait "$holder"
}

# monitor FILE OPTION...: watch $bus in the background; sets $watcher once it listens.
monitor() {
	monitor_file=$1
	shift
	rm -f "$work/monitor.err"
	siloctl monitor "$bus" "$@" >"$monitor_file" 2>"$work/monitor.err" &
	# shellcheck disable=SC2034 # for the tests
	watcher=$!
	eventually test -s "$work/monitor.err"
}
