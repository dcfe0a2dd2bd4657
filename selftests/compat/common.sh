# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# For tests against release 1.0.0. Each starts on the host, and may run itself again in a guest.

. selftests/qemu/ktap.sh

CORRECTED=$PWD/selftests/compat/corrected
export SILOBUS_RELEASE="${SILOBUS_RELEASE:-${XDG_CACHE_HOME:-$HOME/.cache}/silobus/release-1.0.0}"

if [ ! -e "$SILOBUS_RELEASE/.complete" ]; then
	ktap_skip "release 1.0.0" "needs the project's git history"
	ktap_finish
fi

enter_guest() {
	[ -d /run/guest ] || exec selftests/qemu/run -- "$0"
}

# Turns the cases of one test into ours. A case that is listed must fail, and is skipped.
# shellcheck disable=SC2016 # an awk program
RELAY='
FILENAME == corrected {
	split($0, field, / \| /)
	if (field[1] == test)
		reason[field[2]] = field[3]
	next
}
/^status / { status = $2; next }
/^(not )?ok / {
	failed = /^not/
	sub(/^(not )?ok [0-9]+ */, "")
	if ($0 in reason)
		print failed ? "skip" : "fail", test ": " $0 " # " reason[$0]
	else
		print failed ? "fail" : "pass", test ": " $0
	if (failed && !($0 in reason))
		printf "%s", notes
	cases++
	blamed += failed
	notes = ""
	next
}
{ notes = notes "note " $0 "\n" }
END {
	if (!cases || (status && !blamed))
		printf "fail %s: exit status %d\n%s", test, status, notes
}'

# run_released TEST...: tests of the release, in its own tree, with its own programs.
run_released() {
	cases=$(mktemp)
	for test; do
		{
			env -C "$SILOBUS_RELEASE" BUILD="$SILOBUS_RELEASE/build" \
				PATH="$SILOBUS_RELEASE/build/bin:/usr/sbin:/usr/bin" "$test" 2>&1
			printf '\nstatus %d\n' $?
		} >"$cases.out"
		awk -v test="${test##*selftests/}" -v corrected="$CORRECTED" "$RELAY" \
			"$CORRECTED" "$cases.out" >"$cases"
		while read -r verdict text; do
			case $verdict in
			skip) ktap_skip "${text%% # *}" "${text#* # }" ;;
			*) "ktap_$verdict" "$text" ;;
			esac
		done <"$cases"
	done
	rm -f "$cases" "$cases.out"
}
