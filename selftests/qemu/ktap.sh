# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# KTAP for tests in shell. Report each case with one of these, then call ktap_finish.

ktap_count=0
ktap_failed=0
echo "KTAP version 1"

# ktap_note TEXT: diagnostics, on any number of lines.
ktap_note() {
	printf '%s\n' "$*" | sed 's/^/# /'
}

# ktap_pass NAME
ktap_pass() {
	ktap_count=$((ktap_count + 1))
	printf 'ok %d %s\n' $ktap_count "$1"
}

# ktap_fail NAME [DIAGNOSTICS]
ktap_fail() {
	[ $# -lt 2 ] || ktap_note "$2"
	ktap_count=$((ktap_count + 1))
	ktap_failed=1
	printf 'not ok %d %s\n' $ktap_count "$1"
}

# ktap_skip NAME REASON
ktap_skip() {
	ktap_pass "$1 # SKIP $2"
}

# ktap_check NAME COMMAND...: passes if COMMAND succeeds.
ktap_check() {
	ktap_name=$1
	shift
	if "$@"; then
		ktap_pass "$ktap_name"
	else
		ktap_fail "$ktap_name" "status $? from: $*"
	fi
}

# ktap_equal NAME EXPECTED ACTUAL
ktap_equal() {
	if [ "$2" = "$3" ]; then
		ktap_pass "$1"
	else
		ktap_note "expected: $2"
		ktap_fail "$1" "actual:   $3"
	fi
}

# ktap_contains NAME PART TEXT: passes if PART is literally in TEXT.
ktap_contains() {
	case $3 in
	*"$2"*) ktap_pass "$1" ;;
	*) ktap_fail "$1" "no '$2' in: $3" ;;
	esac
}

# ktap_retry TRIES SECONDS COMMAND...: whether COMMAND succeeds in so many tries, so far apart.
ktap_retry() {
	ktap_tries=$1 ktap_pause=$2
	shift 2
	until "$@"; do
		[ $((ktap_tries -= 1)) -gt 0 ] || return 1
		sleep "$ktap_pause"
	done
}

# ktap_prints TEXT COMMAND...: whether COMMAND prints TEXT. Leaves all it printed in $ktap_output.
ktap_prints() {
	ktap_text=$1
	shift
	ktap_output=$("$@" 2>&1)
	case $ktap_output in *"$ktap_text"*) ;; *) false ;; esac
}

# ktap_eventually NAME TEXT COMMAND...: passes if COMMAND comes to print TEXT.
ktap_eventually() {
	ktap_name=$1
	shift
	ktap_retry 100 2 ktap_prints "$@"
	ktap_contains "$ktap_name" "$1" "$ktap_output"
}

# Prints the plan and exits, with failure if a case failed or there was none.
ktap_finish() {
	echo "1..$ktap_count"
	exit $((ktap_failed || !ktap_count))
}
