// SPDX-License-Identifier: GPL-2.0
/* What the simulator refuses to answer, the faults it injects, and its words. */
#include "bench.h"
#include "kselftest_harness.h"

#define READ_CABLE "01 01 02 01 90 b8"
#define QUERY "01 03 00 00 00 01 84 0a"
#define ANSWER "01 03 02 00 fa 38 07"
#define PLAIN "modbus:1 holding.0=250"

TEST(kontakt1_ignores_any_wrong_ninth_bit)
{
	START("bkt12:1", "ninth");
	for (unsigned int marks = 0; marks < 1 << 6; marks++) {
		prepare(READ_CABLE, 100 * MS);
		for (size_t i = 0; i < 6; i++)
			bench.request[i].ninth = marks >> i & 1;
		play();
		EXPECT_EQ(marks == 1 ? 66U : 0U, bench.reply_len);
	}
}

TEST(kontakt1_takes_a_ninth_bit_made_of_even_and_odd_parity)
{
	START("bkt12:1", "ninth");
	prepare(READ_CABLE, 100 * MS);
	for (size_t i = 0; i < 6; i++)
		bench.request[i].format.parity = __builtin_parity(bench.request[i].data) ==
								 bench.request[i].ninth ?
							 VUART_PARITY_EVEN :
							 VUART_PARITY_ODD;
	EXPECT_STRNE("", play());
	use_format(19200, "ninth");
	EXPECT_FRAME(READ_CABLE, "");
}

TEST(damaged_requests_are_ignored)
{
	START(PLAIN, "8E1");
	for (size_t i = 0; i < 8; i++) {
		prepare(QUERY, 100 * MS);
		bench.request[i].flags = i % 2 ? VUART_TORN : VUART_COLLISION;
		EXPECT_STREQ("", play());
		prepare(QUERY, 100 * MS);
		bench.request[i].data ^= 1 << i;
		EXPECT_STREQ("", play());
	}
	EXPECT_FRAME(QUERY, ANSWER);
}

TEST(rtu_ignores_a_wrong_format)
{
	static const char *const wrong[] = { "8N1", "8N2", "8O1", "7E1" };

	START(PLAIN, "8E1");
	EXPECT_FRAME(QUERY, ANSWER);
	use_format(19200, "8E1");
	EXPECT_FRAME(QUERY, "");
	for (size_t i = 0; i < ARRAY_SIZE(wrong); i++) {
		use_format(9600, wrong[i]);
		EXPECT_FRAME(QUERY, "");
	}
	START("modbus:1 format=8N2", "8N1");
	EXPECT_FRAME(QUERY, "");
	START("modbus:1 format=8N1", "8N2");
	EXPECT_FRAME(QUERY, ANSWER);
}

TEST(rtu_needs_silence_after_a_reply_and_after_a_request)
{
	START(PLAIN, "8E1");
	EXPECT_FRAME(QUERY, ANSWER);
	prepare(QUERY, CHAR_NS * 349 / 100);
	EXPECT_STREQ("", play());
	EXPECT_NE(NULL, strstr(bench.log, "modbus:1 ignored: less than t3.5"));
	prepare(QUERY, CHAR_NS * 349 / 100);
	EXPECT_STREQ("", play());
	prepare(QUERY, CHAR_NS * 350 / 100);
	EXPECT_STREQ(ANSWER, play());

	ASSERT_TRUE(configure("modbus:1 baud=115200"));
	use_format(115200, "8E1");
	prepare(QUERY, 1749000);
	EXPECT_STREQ("", play());
	prepare(QUERY, 1750000);
	EXPECT_STREQ(ANSWER, play());
}

TEST(rtu_ignores_a_gap_over_one_and_a_half_characters)
{
	START(PLAIN, "8E1");
	for (size_t i = 1; i < 8; i++) {
		prepare(QUERY, 100 * MS);
		open_gap(i, CHAR_NS * 151 / 100);
		EXPECT_STREQ("", play());
		prepare(QUERY, 100 * MS);
		open_gap(i, CHAR_NS * 149 / 100);
		EXPECT_STREQ(ANSWER, play());
	}
}

TEST(rtu_waits_for_the_last_byte_when_the_crc_holds_early)
{
	char request[32], reply[32];

	START("modbus:1", "8E1");
	for (int value = 0; value < 256; value++) {
		snprintf(request, sizeof(request), "01 06 00 01 00 %02x", value);
		snprintf(reply, sizeof(reply), "%s", ask(request));
		ASSERT_STREQ(request, reply);
	}
}

TEST(ascii_checks_lrc_end_and_pause)
{
	START(PLAIN " protocol=ascii", "7E1");
	EXPECT_TEXT(":010300000001FB\r\n", ":01030200FA00\r\n");
	EXPECT_TEXT(":010300000001FC\r\n", "");
	EXPECT_TEXT(":010300000001FB\r!", "");
	EXPECT_TEXT(":0103000", "");
	EXPECT_TEXT("00001FB\r\n", ":01030200FA00\r\n");
	EXPECT_TEXT(":0103000", "");
	bench.now_ns += SECOND;
	EXPECT_TEXT("00001FB\r\n", "");
}

TEST(each_fault_hits_as_many_replies_as_asked)
{
	static const char *const faults[][2] = {
		{ "modbus:1 drop=2", "" },
		{ "modbus:1 truncate=2", "01 03 02 00" },
		{ "modbus:1 behead=2", "02 00 fa 38 07" },
		{ "modbus:1 noise=2", "00 " ANSWER },
		{ "modbus:1 trail=2", ANSWER " 00 00 00" },
	};

	START(PLAIN " corrupt=1", "8E1");
	EXPECT_REPLY("01 03 00 00 00 01", "bad CRC");
	for (size_t i = 0; i < ARRAY_SIZE(faults); i++) {
		ASSERT_TRUE(configure(faults[i][0]));
		EXPECT_FRAME(QUERY, faults[i][1]);
		EXPECT_FRAME(QUERY, faults[i][1]);
		EXPECT_FRAME(QUERY, ANSWER);
	}
}

TEST(random_faults_follow_the_seed)
{
	uint64_t dropped[2] = {};

	START(PLAIN " drop=25%", "8E1");
	for (int run = 0; run < 2; run++) {
		srand48(7);
		for (int i = 0; i < 64; i++)
			dropped[run] |= (uint64_t) !*ask_frame(QUERY) << i;
	}
	EXPECT_EQ(dropped[0], dropped[1]);
	EXPECT_GT(__builtin_popcountll(dropped[0]), 5);
	EXPECT_LT(__builtin_popcountll(dropped[0]), 28);
}

TEST(replies_keep_their_times)
{
	START(PLAIN " delay_ms=0.5 late_ms=130", "8E1");
	EXPECT_FRAME(QUERY, ANSWER);
	EXPECT_EQ(MS / 2, (int64_t)bench.reply[0].start_ns - bench.request_end_ns);
	ASSERT_TRUE(configure("modbus:1 late=1 stall=1 deaf_ms=50"));
	EXPECT_FRAME(QUERY, ANSWER);
	EXPECT_EQ(130 * MS + MS / 2, (int64_t)bench.reply[0].start_ns - bench.request_end_ns);
	EXPECT_EQ(130 * MS, (int64_t)(bench.reply[3].start_ns - bench.reply[2].end_ns));
	prepare(QUERY, 49 * MS);
	EXPECT_STREQ("", play());
	EXPECT_FRAME(QUERY, ANSWER);
}

TEST(words_select_ranges_and_switch_power)
{
	START("modbus:1-3 holding.0=7 modbus:2 power=off port:1 modbus:1 holding.0=9", "8E1");
	EXPECT_REPLY("01 03 00 00 00 01", "01 03 02 00 07");
	EXPECT_REPLY("02 03 00 00 00 01", "");
	EXPECT_REPLY("03 03 00 00 00 01", "03 03 02 00 07");
	ASSERT_TRUE(configure("modbus:2 power=on"));
	EXPECT_REPLY("02 03 00 00 00 01", "02 03 02 00 07");
}

/* Its CRC ends in 00, so all but the last byte pass for an RTU frame. */
TEST(a_stream_finds_a_kontakt1_request_that_holds_an_rtu_frame)
{
	START("bkt12:1", "ninth");
	ports[0].is_stream = true;
	EXPECT_STREQ("01 20 06", strndupa(ask_frame("01 20 01 f8 00"), 8));
}

TEST(bad_words_are_refused)
{
	static const char *const bad[] = {
		"temp=1",
		"bkt12:256",
		"bkt13:1",
		"bkt12:2-1",
		"port:99",
		"bkt12:1 colour=red",
		"bkt12:1 temp.13=1",
		"bkt12:1 temp.1.1.1=1",
		"bkt12:1 temp=126",
		"bkt12:1 temp=nan",
		"bkt12:1 cables=31",
		"bkt12:1 cables=1,",
		"bkt12:1 heat.1.1=2",
		"bkt12:1 drop=101%",
		"bkt12:1 protocol=dcon",
		"bkt12:1 serial.1=5",
		"bkt12:1 format=8X1",
		"bkt12:1 cables=1,1,1,1,1,1,1,1,1,1,1,1,1",
	};

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++)
		EXPECT_FALSE(configure(bad[i]));
}

TEST_HARNESS_MAIN
