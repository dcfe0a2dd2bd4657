// SPDX-License-Identifier: GPL-2.0
/* Who may attach which tty, and what its holder can do to the bus afterwards. */
#include <linux/capability.h>
#include <linux/tty.h>
#include <pty.h>
#include <sched.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <termios.h>

#include "caller.h"
#include "fixture.h"

FIXTURE(attach)
{
	int tty;
};

FIXTURE_SETUP(attach)
{
	ASSERT_EQ(0, ioctl(wire_open(STAND_PORT, 0), VUART_RESET));
	self->tty = bus_open_tty(STAND_PORT);
	ASSERT_GE(self->tty, 0);
}

FIXTURE_TEARDOWN(attach)
{
}

STAND_FIXTURE(holder);
RTU_STAND_FIXTURE(attached);

static int set_discipline(int tty, int number)
{
	return ioctl_error(tty, TIOCSETD, &number);
}

static int attach(int tty)
{
	return set_discipline(tty, bus_ldisc());
}

static int discipline_of(int tty)
{
	int number;

	return ioctl(tty, TIOCGETD, &number) ? -1 : number;
}

/* Puts into effect CAP_NET_ADMIN alone, or every other capability. */
static int use_net_admin(bool only_that)
{
	struct __user_cap_header_struct header = { .version = _LINUX_CAPABILITY_VERSION_3 };
	struct __user_cap_data_struct sets[_LINUX_CAPABILITY_U32S_3];

	if (syscall(SYS_capget, &header, sets))
		return errno;
	sets[0].effective = sets[0].permitted &
			    (CAP_TO_MASK(CAP_NET_ADMIN) ^ (only_that ? 0 : ~0U));
	sets[1].effective = only_that ? 0 : sets[1].permitted;
	return error_of(syscall(SYS_capset, &header, sets));
}

STAND_TEST(attach, takes_cap_net_admin_and_nothing_else)
{
	ASSERT_EQ(0, use_net_admin(false));
	EXPECT_EQ(EPERM, attach(self->tty));
	become_user();
	EXPECT_EQ(EPERM, attach(self->tty));
	EXPECT_EQ(N_TTY, discipline_of(self->tty));

	ASSERT_EQ(0, use_net_admin(true));
	EXPECT_EQ(0, attach(self->tty));
}

STAND_TEST(attach, the_capability_of_a_user_namespace_does_not_count)
{
	become_user();
	ASSERT_EQ(0, error_of(unshare(CLONE_NEWUSER)));
	ASSERT_EQ(0, use_net_admin(true));
	EXPECT_EQ(EPERM, attach(self->tty));
}

STAND_TEST(attach, a_pty_is_refused)
{
	int master, slave;

	ASSERT_EQ(0, error_of(openpty(&master, &slave, NULL, NULL, NULL)));
	EXPECT_EQ(EOPNOTSUPP, attach(master));
	EXPECT_EQ(EOPNOTSUPP, attach(slave));
	EXPECT_EQ(N_TTY, discipline_of(slave));
}

STAND_TEST(attach, a_virtual_console_is_refused)
{
	int console = open("/dev/tty9", O_RDWR | O_NOCTTY);
	int error;

	if (console < 0)
		SKIP(return, "this kernel has no virtual consoles");
	/* Kernels with &tty_operations.ldisc_ok refuse it themselves. */
	error = attach(console);
	EXPECT_TRUE(error == EOPNOTSUPP || error == EINVAL);
}

STAND_TEST(attach, the_kernel_console_is_refused)
{
	FILE *active = fopen("/sys/class/tty/ttyS0/console", "re");

	if (!active || fgetc(active) != 'Y')
		SKIP(return, "the console is not on ttyS0");
	EXPECT_EQ(EBUSY, attach(open("/dev/ttyS0", O_RDWR | O_NOCTTY | O_NONBLOCK)));
}

/* The 8250 driver makes its nodes whether or not a UART is behind them. */
STAND_TEST(attach, a_port_without_hardware_is_refused)
{
	int absent = open("/dev/ttyS3", O_RDWR | O_NOCTTY | O_NONBLOCK);

	if (absent < 0 || isatty(absent))
		SKIP(return, "ttyS3 is not an empty slot");
	EXPECT_EQ(EIO, attach(absent));
	EXPECT_EQ(N_TTY, discipline_of(absent));
}

/* After a hang-up the tty core attaches what termios names, with the rights of the next opener. */
STAND_TEST(attach, a_user_cannot_make_the_next_opener_attach)
{
	struct termios termios;

	become_user();
	ASSERT_EQ(0, tcgetattr(self->tty, &termios));
	termios.c_line = bus_ldisc();
	ASSERT_EQ(0, tcsetattr(self->tty, TCSANOW, &termios));
	become_root();

	ASSERT_EQ(0, ioctl(wire_open(STAND_PORT, 0), VUART_ACT, VUART_HANGUP));
	bus_open_tty(STAND_PORT);
	EXPECT_EQ(ENOENT, error_of(bus_open_node(0, O_RDONLY)));
}

STAND_TEST(attach, a_port_that_is_open_elsewhere_is_refused)
{
	int other = bus_open_tty(STAND_PORT);

	EXPECT_EQ(EBUSY, attach(self->tty));
	close(other);
	EXPECT_EQ(0, attach(self->tty));
}

/* Opens the port as a user who has the right to, and gives the errno. */
static int open_port_as_user(int tty, int *opened)
{
	int error;

	fchmod(tty, 0666);
	become_user();
	*opened = bus_open_tty(STAND_PORT);
	error = error_of(*opened);
	become_root();
	fchmod(tty, 0600);
	return error;
}

STAND_TEST(attached, nobody_else_can_open_the_port_until_it_is_detached)
{
	int tty = self->stand.bus.tty;
	int other;

	EXPECT_EQ(EBUSY, open_port_as_user(tty, &other));
	ASSERT_EQ(0, set_discipline(tty, N_TTY));
	EXPECT_EQ(0, open_port_as_user(tty, &other));
}

/* The tty core gives the next opener the discipline that termios names. */
STAND_TEST(attached, a_hang_up_leaves_an_ordinary_port)
{
	int other;

	ASSERT_EQ(0, ioctl(self->stand.bus.wire, VUART_ACT, VUART_HANGUP));
	ASSERT_EQ(0, open_port_as_user(self->stand.bus.tty, &other));
	EXPECT_EQ(N_TTY, discipline_of(other));
}

STAND_TEST(attached, output_that_was_suspended_before_flows_again)
{
	struct stand *stand = &self->stand;

	ASSERT_EQ(0, set_discipline(stand->bus.tty, N_TTY));
	ASSERT_EQ(0, tcflow(stand->bus.tty, TCOOFF));
	ASSERT_EQ(0, attach(stand->bus.tty));
	stand->bus.node = bus_open_node(stand->bus.number, O_RDWR);
	EXPECT_TRUE(stand_answers(stand, bus_open_slave(&stand->bus, &stand->settings)));
}

static void try_to_disturb(struct __test_metadata *_metadata, int tty)
{
	struct termios termios;
	char byte = 'x';

	ASSERT_EQ(EIO, error_of(write(tty, &byte, 1)));
	ASSERT_EQ(EIO, error_of(read(tty, &byte, 1)));

	ASSERT_EQ(0, tcgetattr(tty, &termios));
	cfsetspeed(&termios, B300);
	termios.c_cflag = (termios.c_cflag | CRTSCTS) & ~CREAD;
	ASSERT_EQ(EBUSY, error_of(tcsetattr(tty, TCSANOW, &termios)));
	ASSERT_EQ(EBUSY, error_of(tcsetattr(tty, TCSADRAIN, &termios)));
	ASSERT_EQ(EBUSY, error_of(tcsetattr(tty, TCSAFLUSH, &termios)));
	ASSERT_NE(0, ioctl(tty, TCSETA, &termios));
	ASSERT_NE(0, ioctl(tty, TIOCSSOFTCAR, &(int){ 0 }));

	ASSERT_NE(0, tcflow(tty, TCOOFF));
	ASSERT_NE(0, tcflow(tty, TCIOFF));
	ASSERT_NE(0, tcflush(tty, TCOFLUSH));
	ASSERT_NE(0, ioctl(tty, TIOCSTI, &byte));
}

STAND_TEST(holder, cannot_disturb_transactions_through_the_tty)
{
	struct stand *stand = &self->stand;
	struct caller caller;

	become_user();
	caller_start(&caller, stand, stand->slave);
	while (caller.right < 5 && !caller.error) {
		try_to_disturb(_metadata, stand->bus.tty);
		sleep_ns(MS);
	}
	EXPECT_EQ(0, sysfs_counter("silobus", stand->bus.number, "noise_bytes"));
	for (unsigned int i = SILOBUS_OUTCOME_SENT; i <= SILOBUS_OUTCOME_PORT_ERROR; i++) {
		EXPECT_EQ(0, sysfs_counter("silobus", stand->bus.number, outcome_name(i)));
	}

	ASSERT_EQ(0, set_discipline(stand->bus.tty, N_TTY));
	caller_join(&caller);
	EXPECT_GE(atomic_load(&caller.right), 5);
	EXPECT_EQ(0, atomic_load(&caller.wrong));
}

/* As root, whom the tty core lets through. */
STAND_TEST(holder, cannot_forge_a_reply_with_tiocsti)
{
	struct stand *stand = &self->stand;
	struct bytes request = device_read(&stand->settings, 0);
	struct bytes forged =
		frame_reply(&stand->settings, device_refusal(&stand->settings, request));
	struct caller caller;

	far_script(stand->far);
	caller_start(&caller, stand, stand->slave);
	ASSERT_TRUE(far_wait(stand->far, 1));
	for (size_t i = 0; i < forged.len; i++) {
		ASSERT_EQ(0, ioctl(stand->bus.tty, TIOCSTI, &forged.data[i]));
	}
	sleep_ns(50 * MS);
	EXPECT_EQ(0, sysfs_counter("silobus", stand->bus.number, "noise_bytes"));

	ASSERT_EQ(0, set_discipline(stand->bus.tty, N_TTY));
	caller_join(&caller);
	EXPECT_EQ(0, atomic_load(&caller.wrong));
}

static long serial_driver_users(void)
{
	return strtol(sysfs_text("../../module/vuart/refcnt"), NULL, 10);
}

static int run_at(int priority)
{
	return sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){ priority });
}

static void *close_tty(void *bus)
{
	bus_detach(bus);
	return NULL;
}

/* Unloading the driver would free the port under an engine that has not had the CPU yet. */
STAND_TEST(attached, last_close_keeps_the_serial_driver_loaded_until_it_ends)
{
	long users = serial_driver_users();
	pthread_t closer;

	if (!virtual_time())
		SKIP(return, "needs virtual time");
	/* Both threads outrank the engine, so the closer runs until it must wait for that. */
	ASSERT_EQ(0, run_at(70));
	closer = thread_start(close_tty, &self->stand.bus);
	ASSERT_EQ(0, run_at(60));
	EXPECT_EQ(users + 1, serial_driver_users());
	pthread_join(closer, NULL);
	EXPECT_EQ(users, serial_driver_users());
}

TEST_HARNESS_MAIN
