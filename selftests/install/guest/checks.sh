# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# What must hold on an installed system, whichever way it was installed.

SITE=/etc/silobus/site.ini
LINKS=/dev/silo/by-name

# step NAME COMMAND...: the rest of the boot depends on it.
step() {
	local name=$1 start=$SECONDS

	shift
	if ! "$@" >/run/step.log 2>&1; then
		ktap_fail "$name" "$(tail -n 60 /run/step.log; journalctl -b -n 30)"
		ktap_finish
	fi
	ktap_pass "$name"
	((SECONDS - start < 10)) || ktap_note "$((SECONDS - start)) s"
}

wait_for() {
	ktap_retry 100 2 "$@"
}

as() {
	setpriv --reuid "$1" --regid "$1" --init-groups "${@:2}"
}

dkms_versions() {
	dkms status silobus | sed 's|^silobus/\([0-9.]*\).*|\1|' | sort -u
}

units_run() {
	[ "$(systemctl show -P SubState silobus silod | xargs)" = "running running" ]
}

# check_module_files KERNELS
check_module_files() {
	local modules

	mapfile -t modules < <(find /lib/modules/ -path '*/updates/*' -type f)
	ktap_equal "kernels with the module: $1" "$1 $1" \
		"${#modules[@]} $(dkms status silobus | grep -c ': installed$')"
	[ "$1" = 0 ] || ktap_equal "it is signed with the machine's key" "DKMS module signing key" \
		"$(modinfo -F signer "${modules[@]}" | sort -u)"
}

check_bad_site_file() {
	systemctl stop silod silobus
	printf '[site]\nnmae = Elevator\n' >$SITE
	systemctl start silobus silod
	ktap_eventually "a bad site file stops both units for good" $'failed\nfailed' \
		systemctl is-active silobus silod
	ktap_eventually "the journal names its line" site.ini:2 journalctl -b -u silod
	cp /mnt/site.ini $SITE
	step "the units start with the good one" systemctl restart silobus silod
}

history() {
	as member silod --export history $SITE
}

history_grew() {
	[ "$(history | grep -c ',18.5,-10.125')" -gt "$1" ]
}

check_site() {
	ktap_eventually "a member reads KONTAKT-1 by name" 18.5 as member siloctl read $LINKS/east
	ktap_eventually "a member reads Modbus by a Cyrillic name" 41.5 \
		as member siloctl read "$LINKS/Силос\\x202"
	ktap_equal "the nodes have the site file's numbers" "/dev/silo7 /dev/silo3" \
		"$(realpath $LINKS/east $LINKS/Силос* | xargs)"
	ktap_check "silod records temperatures, and a member exports them" \
		wait_for history_grew "$(history | grep -c ',18.5,-10.125')"
	ktap_check "both units run" units_run
	ktap_equal "neither had to be restarted" "0 0" \
		"$(systemctl show -P NRestarts silobus silod | xargs)"
}

# privileges UNIT: its user and effective capabilities.
privileges() {
	local process

	process=/proc/$(systemctl show -P MainPID "$1")
	echo "$(stat -c %U "$process") $(sed -n 's/^CapEff:\t0*//p' "$process/status")"
}

check_access() {
	ktap_equal "slaves are the group's, and the bus is root's" \
		"660 root:silobus 600 root:root" "$(stat -c '%a %U:%G' /dev/silo7 /dev/silobus0 | xargs)"
	ktap_contains "a non-member is refused" "permission denied" \
		"$(as stranger siloctl read /dev/silo7 2>&1)"
	ktap_check "a non-member cannot read the history" as stranger test ! -r /var/lib/silobus/silod.db
	ktap_contains "a member cannot add a slave" "needs CAP_NET_ADMIN" \
		"$(as member siloctl add /dev/silobus0 --address 9 --model bkt12 2>&1)"
	ktap_equal "the buses are held with CAP_NET_ADMIN and CAP_SYS_NICE" "root 801000" \
		"$(privileges silobus)"
	ktap_equal "silod has CAP_NET_BIND_SERVICE alone" "silod 400" "$(privileges silod)"
	ktap_equal "the confined unit has lowered the port's latency" 1 \
		"$(</sys/class/tty/ttyS1/rx_trig_bytes)"
	ktap_note "$(systemd-analyze security | grep -E '^silo(bus|d)\.')"
}

check_link_names() {
	local name number=20 before

	before=$(find /dev/silo ! -type d | sort)
	for name in 'a b' a_b '.. ' ' ' "%k\$name" ''; do
		step "a slave is named '$name'" siloctl add /dev/silobus0 --model bkt12 \
			--address $number --number $number ${name:+--name "$name"}
		number=$((number + 1))
	done
	siloctl add /dev/silobus0 --model bkt12 --address 30 --number 30 --name ../null &>/dev/null
	ktap_check "a name with a slash is refused" test ! -e /dev/silo30
	udevadm settle
	ktap_equal "each name has a link of its own" "$(printf 'by-name/%s ../../silo%s\n' \
		'a\x20b' 20 a_b 21 '\x2e.\x20' 22 '\x20' 23 '\x25k\x24name' 24 | sort)" \
		"$(find /dev/silo ! -type d ! -lname '*silo[37]' -printf '%P %l\n' | sort)"
	for number in {20..25}; do
		siloctl remove "/dev/silo$number"
	done
	udevadm settle
	ktap_equal "the links go with their slaves" "$before" "$(find /dev/silo ! -type d | sort)"
}

# The first input's registers hold tenths of a degree.
check_scada() {
	local request=(-1 -0 -o 10 -r 1000 -c 10)

	ktap_eventually "SCADA is served on TCP port 502" $'\t185\n' mbpoll "${request[@]}" 127.0.0.1
	ktap_eventually "SCADA is served on a second serial port" $'\t185\n' \
		mbpoll "${request[@]}" -m rtu -b 9600 /dev/ttyS3
	ktap_eventually "the page is served" "200 OK" http_get /
}

http_get() (
	exec 3<>/dev/tcp/127.0.0.1/8485 && printf 'GET %s HTTP/1.0\r\n\r\n' "$1" >&3 && head -n 1 <&3
)

# Register 15 of the Modbus block is its first sensor.
check_gateway() {
	local request=(-1 -0 -o 10 -a 2 -r 15)

	ktap_equal "silogate is off until it is wanted" disabled "$(systemctl is-enabled silogate)"
	printf '[gate]\nbus = main\nlisten = 503\npty = /run/silogate/tty\n' >>$SITE
	step "silogate starts" systemctl start silogate
	ktap_eventually "it serves a low TCP port" '[15]:' mbpoll "${request[@]}" -p 503 127.0.0.1
	ktap_eventually "it serves a member's pty" '[15]:' \
		as member mbpoll "${request[@]}" /run/silogate/tty
	ktap_equal "it has CAP_NET_BIND_SERVICE alone" "silogate 400" "$(privileges silogate)"
	step "silogate stops" systemctl stop silogate
	cp /mnt/site.ini $SITE
}

check_examples() {
	local examples=$PREFIX/share/doc/silobus/examples

	# shellcheck disable=SC2046 # a list of flags
	step "the library example builds" \
		cc -o /tmp/hottest "$examples/hottest.c" $(pkg-config --cflags --libs silobus)
	ktap_eventually "it finds the hottest sensor" "sensor 2: 41.5" as member /tmp/hottest /dev/silo3
	step "the ioctl example builds" cc -o /tmp/bare-ioctl "$examples/bare-ioctl.c"
	ktap_eventually "it reads a sensor" "18.5" as member /tmp/bare-ioctl /dev/silo7
}

check_other_discipline_number() {
	echo 'options silobus ldisc=28' >/etc/modprobe.d/silobus.conf
	step "the module is loaded again" reload_module
	ktap_check "it takes the number in modprobe.d" grep -qE '^silobus +28$' /proc/tty/ldiscs
	ktap_eventually "the tools find that number" 18.5 as member siloctl read /dev/silo7
	rm /etc/modprobe.d/silobus.conf
}

check_database_elsewhere() {
	install -d -o silod -g silobus -m 750 /srv/history
	sed -i 's|^\[history\]$|&\ndatabase = /srv/history/silod.db|' $SITE
	systemctl restart silod
	ktap_eventually "silod names a database that it may not write" /srv/history/silod.db \
		journalctl -b -u silod
	ktap_check "its unit keeps it out of that directory" test ! -e /srv/history/silod.db

	printf '[Service]\nReadWritePaths=/srv/history\n' >/tmp/override
	# systemctl edits only on a terminal.
	SYSTEMD_EDITOR='cp /tmp/override' step "the directory is named in the unit" \
		script -qec 'systemctl edit silod' /dev/null
	systemctl restart silod
	ktap_eventually "the history is kept there" ,18.5,-10.125 history

	cp /mnt/site.ini $SITE
	step "the unit is put back" systemctl revert silod
	systemctl restart silod
}

# The commands of docs/walkthrough.md that need systemd; selftests/walkthrough/ runs the others.
check_walkthrough() {
	step "silod stops alone" systemctl stop silod
	step "the buses stop" systemctl stop silobus
	step "the module is unloaded" modprobe -r silobus
	rm $SITE
	step "the module loads by hand" modprobe silobus
	step "scan writes a site file" siloctl scan /dev/ttyS1 --address 1 --framing kontakt1 \
		--timeout 10s --site $SITE
	step "the units start with it" systemctl restart silobus silod
	ktap_eventually "its page is served" "200 OK" http_get /
	ktap_eventually "the journal has both units' messages" silod journalctl -b -u silobus -u silod

	cp /mnt/site.ini $SITE
	step "the site's own file is put back" systemctl restart silobus silod
}

save_history() {
	history >/root/history.csv
	ktap_check "there is history from earlier boots" grep -q ',18.5,' /root/history.csv
}

check_data_kept() {
	ktap_check "the site file is unchanged" cmp /mnt/site.ini $SITE
	ktap_equal "no row of the history is lost" '' "$(grep -vxFf <(history) /root/history.csv)"
}
