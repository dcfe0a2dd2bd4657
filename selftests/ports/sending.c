// SPDX-License-Identifier: GPL-2.0
/* Ports that start late, say too little, lose time or keep a request back. */
#include "../lib/preempt.h"
#include "../wire/fixture.h"

ONE_FRAMING(kontakt1, KONTAKT1)
ONE_FRAMING(rtu, RTU)

static struct silobus_bus_config bus_config(void)
{
	struct silobus_bus_info info = { 0 };

	ioctl(line.bus.node, SILOBUS_GET_BUS_INFO, &info);
	return info.config;
}

FIXTURE(late){};

FIXTURE_VARIANT(late)
{
	struct vuart_config port;
};

FIXTURE_VARIANT_ADD(late, spi){
	{ .flags = VUART_HIDES_SHIFTER, .cmspar = VUART_CMSPAR_CLEAR, .take_us = 400 }
};
FIXTURE_VARIANT_ADD(late, usb){ { .flags = VUART_HIDES_FIFO, .take_us = 400, .format_us = 1000 } };
FIXTURE_VARIANT_ADD(late, usb_with_fallback){ { .flags = VUART_HIDES_FIFO,
						.cmspar = VUART_CMSPAR_CLEAR,
						.take_us = 400,
						.format_us = 1000 } };
FIXTURE_VARIANT_ADD(late, usb_with_slow_firmware){
	{ .flags = VUART_HIDES_FIFO, .cmspar = VUART_CMSPAR_CLEAR, .take_us = 125, .start_us = 400 }
};

FIXTURE_SETUP(late)
{
	line.settings = bus_settings(KONTAKT1, 1);
	line.port = variant->port;
}

FIXTURE_TEARDOWN(late)
{
	line_close();
}

/* Only what nobody can see needs to be configured. */
static int open_late_line(void)
{
	struct silobus_bus_config config;

	if (line_open())
		return -1;
	far_forgive_timing(line.far);
	config = bus_config();
	config.tx_start_us = line.port.start_us;
	return ioctl(line.bus.node, SILOBUS_SET_BUS_CONFIG, &config);
}

static void expect_whole_requests(struct __test_metadata *_metadata)
{
	const struct bytes longest = bytes_join(bytes_repeat(0x6d, 200), bytes_repeat(0x6c, 55));

	for (int item = 0; item < 24; item++)
		EXPECT_OUTCOME(REPLY, ask(line.slave, device_write(&line.settings, item)));
	EXPECT_OUTCOME(EXCEPTION, ask(line.slave, longest));
	EXPECT_EQ(0U, line_status().torn);
}

TEST_F(late, port_tears_nothing_and_adds_only_its_own_gap)
{
	uint64_t forced_ns = (line.port.take_us + line.port.start_us + line.port.format_us) * US;

	NEED_VIRTUAL_TIME();
	ASSERT_EQ(0, open_late_line());
	expect_whole_requests(_metadata);
	for (unsigned int i = 0; i < far_count(line.far); i++)
		EXPECT_WITHIN(forced_ns, forced_ns + line.char_ns / 2,
			      far_request(line.far, i).longest_gap_ns);
}

TEST_F(late, port_tears_nothing_when_it_is_several_characters_late)
{
	line.settings.baud = 115200;
	ASSERT_EQ(0, open_late_line());
	expect_whole_requests(_metadata);
}

TEST_F(late, broadcast_has_left_before_the_format_changes)
{
	struct silobus_settings other = bus_settings(RTU, 2);
	struct exchange broadcast = { .request = bytes_repeat(0x6d, 10),
				      .pair.flags = SILOBUS_PAIR_NO_REPLY };

	line.settings.baud = 115200;
	line.settings.turnaround_us = 1;
	line.port.take_us = 5000;
	NEED_VIRTUAL_TIME();
	ASSERT_EQ(0, open_late_line());
	ASSERT_EQ(0, transact(line.slave, &broadcast, 1, 0));
	EXPECT_GE(now_ns(), far_request(line.far, 0).end_ns);
	ask(line_add(&other), device_read(&other, 0));
	EXPECT_EQ(0U, line_status().torn);
}

TEST_F(late, preempted_engine_tears_nothing_and_blames_no_port)
{
	NEED_VIRTUAL_TIME();
	ASSERT_EQ(0, open_late_line());
	for (uint64_t delay_ns = 0; delay_ns < 12 * MS; delay_ns += 800 * US) {
		struct exchange exchange = { .request = device_write(&line.settings, 1),
					     .pair.flags = SILOBUS_PAIR_NO_REPLY };

		preempt_start(delay_ns);
		ASSERT_EQ(0, transact(line.slave, &exchange, 1, 0));
		preempt_finish();
		sleep_ns(200 * MS);
		EXPECT_OUTCOME(SENT, exchange);
		EXPECT_BYTES(frame_request(&line.settings, exchange.request),
			     far_request(line.far, far_count(line.far) - 1).wire);
	}
	EXPECT_EQ(0U, line_status().torn);
}

TEST_F(kontakt1, port_that_is_later_than_configured_gets_time_for_its_shifter)
{
	line.port = (struct vuart_config){ .flags = VUART_HIDES_SHIFTER,
					   .cmspar = VUART_CMSPAR_CLEAR,
					   .start_us = 1500 };
	OPEN_TIMED_LINE();
	far_forgive_timing(line.far);
	expect_whole_requests(_metadata);
}

/* A 16550 would run at 57600 and 28800 baud, and say nothing. */
TEST_F(rtu, speed_between_two_divisors_is_refused)
{
	static const struct {
		uint32_t baud;
		const char *outcome;
	} speeds[] = { { 76800, "port_error" },
		       { 57600, "reply" },
		       { 31250, "port_error" },
		       { 56000, "reply" },
		       { 1000000, "port_error" } };
	struct silobus_bus_config config;

	OPEN_LINE();
	config = bus_config();
	config.baud_base = 115200;
	ASSERT_EQ(0, ioctl(line.bus.node, SILOBUS_SET_BUS_CONFIG, &config));

	for (unsigned int i = 0; i < ARRAY_SIZE(speeds); i++) {
		struct silobus_settings settings = bus_settings(RTU, 2 + i);

		settings.baud = speeds[i].baud;
		EXPECT_STREQ(speeds[i].outcome,
			     outcome_name(ask(line_add(&settings), line.read).pair.outcome));
	}
	EXPECT_EQ(2U, far_count(line.far));
}

/* The FIFO keeps it through a flush, as a USB adapter does. */
TEST_F(rtu, request_that_leaves_after_its_port_error_is_waited_out)
{
	struct caller next;

	line.port.flags = VUART_TX_STUCK;
	OPEN_TIMED_LINE();
	EXPECT_OUTCOME(PORT_ERROR, ask(line.slave, line.read));
	EXPECT_OUTCOME(PORT_ERROR, ask(line.slave, other_request()));

	far_script(line.far);
	far_then(line.far, 90 * MS, line.answer, 0);
	caller_start(&next, line.slave, other_request());
	sleep_ns(300 * MS);
	line.port.flags = 0;
	ASSERT_EQ(0, ioctl(line.bus.wire, VUART_SET_CONFIG, &line.port));

	EXPECT_REPLY(device_reply(&line.settings, other_request()), caller_finish(&next));
	EXPECT_BYTES(frame_request(&line.settings, line.read), far_request(line.far, 0).wire);
	EXPECT_EQ(2U, far_count(line.far));
}

TEST_F(rtu, receive_dma_needs_an_allowance_of_a_whole_frame)
{
	const struct bytes longest = hex("03 00 00 00 7d");
	struct silobus_bus_config config;

	line.port.flags = VUART_RX_DMA;
	OPEN_TIMED_LINE();
	EXPECT_OUTCOME(NO_REPLY, ask(line.slave, longest));

	sleep_ns(500 * MS);
	config = bus_config();
	config.delivery_chars = 260;
	ASSERT_EQ(0, ioctl(line.bus.node, SILOBUS_SET_BUS_CONFIG, &config));
	EXPECT_REPLY(device_reply(&line.settings, longest), ask(line.slave, longest));
}

TEST_HARNESS_MAIN
