// SPDX-License-Identifier: GPL-2.0
/* A USB adapter under the real ftdi_sio, unplugged amid transactions. usb-rig starts the guest. */
#include <err.h>
#include <poll.h>
#include <termios.h>

#include "traffic.h"

#define ADAPTER "/dev/ttyUSB0"
#define AUTHORIZED "/sys/bus/usb/devices/1-1/authorized"
#define FAR_END "/dev/ttyS1"
#define MONITOR "/dev/ttyS2"
#define PLUG "device_add usb-serial,id=adapter,chardev=adapter,port=1\n"
#define UNPLUG "device_del adapter\n"

FIXTURE(race)
{
	struct race race;
	struct traffic traffic;
	int far_end;
	int monitor;
};

static int open_raw(const char *path)
{
	int tty = open(path, O_RDWR | O_NOCTTY);
	struct termios termios;

	if (tty < 0 || tcgetattr(tty, &termios))
		err(EXIT_FAILURE, "%s", path);
	cfmakeraw(&termios);
	cfsetspeed(&termios, B115200);
	tcsetattr(tty, TCSANOW, &termios);
	return tty;
}

FIXTURE_SETUP(race)
{
	self->far_end = open_raw(FAR_END);
	self->monitor = open_raw(MONITOR);
}

FIXTURE_TEARDOWN(race)
{
}

/* QEMU's wire has no timing, but all reads are equally long: look at the last that many bytes. */
static void *answer_reads(void *context)
{
	const FIXTURE_DATA(race) *self = context;
	const struct silobus_settings *device = &self->race.stand.settings;
	size_t request_len = frame_request(device, device_read(device, 0)).len;
	struct bytes heard = { 0 };
	uint8_t bytes[64];
	ssize_t len;

	while ((len = read(self->far_end, bytes, sizeof(bytes))) > 0) {
		struct bytes request, reply;

		heard = bytes_join(heard, bytes_from(bytes, len));
		if (heard.len < request_len)
			continue;
		heard = bytes_slice(heard, heard.len - request_len, heard.len);
		request = frame_parse_request(device, heard);
		if (!request.len)
			continue;

		heard.len = 0;
		reply = frame_reply(device, device_reply(device, request));
		if (write(self->far_end, reply.data, reply.len) < 0)
			break;
	}
	err(EXIT_FAILURE, FAR_END);
}

static void tell_qemu(const FIXTURE_DATA(race) *self, const char *command)
{
	if (write(self->monitor, command, strlen(command)) < 0)
		err(EXIT_FAILURE, MONITOR);
}

/* Plugs one in if need be. QEMU refuses until it has freed the last, so it is asked again. */
static int open_adapter(const FIXTURE_DATA(race) *self)
{
	for (unsigned int tries = 0;; tries++) {
		int tty = open(ADAPTER, O_RDWR | O_NOCTTY | O_NONBLOCK);

		if (tty >= 0)
			return tty;
		if (tries % 8 == 0)
			tell_qemu(self, PLUG);
		sleep_ns(50 * MS);
	}
}

static void set_up_bus(struct stand *stand, int tty, enum silobus_framing framing)
{
	struct silobus_bus_info info;

	if (ioctl(tty, TIOCSETD, &(int){ bus_ldisc() }) || ioctl(tty, SILOBUS_GET_BUS_INFO, &info))
		err(EXIT_FAILURE, "attaching " ADAPTER);

	stand->bus.tty = tty;
	stand->bus.number = (int)info.number;
	stand->bus.node = bus_open_node(stand->bus.number, O_RDWR);
	stand->settings = bus_settings(framing, STAND_ADDRESS);
	stand->settings.baud = 115200;
	/* QEMU's adapter refuses mark and space parity. */
	if (bus_set_flags(&stand->bus, SILOBUS_BUS_PARITY_FALLBACK) ||
	    bus_add_slave(&stand->bus, &stand->settings, STAND_NUMBER) < 0)
		err(EXIT_FAILURE, "setting up a bus");
	stand->slave = slave_open(STAND_NUMBER, O_RDWR);
}

static void unplug(const FIXTURE_DATA(race) *self)
{
	tell_qemu(self, UNPLUG);
}

static void set_authorized(const char *value)
{
	if (!sysfs_write(AUTHORIZED, value))
		err(EXIT_FAILURE, AUTHORIZED);
}

static void deauthorize(const FIXTURE_DATA(race) *self)
{
	(void)self;
	set_authorized("0");
}

static void run_round(struct __test_metadata *_metadata, FIXTURE_DATA(race) *self,
		      void (*take_away)(const FIXTURE_DATA(race) *self))
{
	struct pollfd holder = { .fd = open_adapter(self), .events = POLLIN };
	struct stand *stand = &self->race.stand;
	pthread_t device;

	set_up_bus(stand, holder.fd, self->race.framing);
	tcflush(self->far_end, TCIOFLUSH);
	device = thread_start(answer_reads, self);
	traffic_start(_metadata, &self->traffic, stand);

	take_away(self);
	EXPECT_EQ(1, poll(&holder, 1, -1));
	EXPECT_TRUE(holder.revents & POLLHUP);
	traffic_expect_end(_metadata, &self->traffic, now_ns(), PROMPT_NS);

	pthread_cancel(device);
	pthread_join(device, NULL);
	close(stand->slave);
	bus_detach(&stand->bus);
	while (access(ADAPTER, F_OK) == 0)
		sleep_ns(20 * MS);
	expect_no_nodes(_metadata, stand);
}

/* QEMU never ends a transfer that the unplug cut off, so many rounds wait out a 5 s timeout. */
RACE(race, usb_unplug)
{
	while (more_rounds(_metadata, &self->race))
		run_round(_metadata, self, unplug);
}

/* The same disconnection, with an adapter that works to the last. */
RACE(race, usb_deauthorized)
{
	while (more_rounds(_metadata, &self->race)) {
		run_round(_metadata, self, deauthorize);
		set_authorized("1");
	}
}

TEST_HARNESS_MAIN
