// SPDX-License-Identifier: GPL-2.0
/*
 * System sleep in the middle of a transaction. The kernel's test mode goes as far
 * as freezing the tasks: the guest's files would not survive a suspended device.
 */
#include "../wire/fixture.h"

ONE_FRAMING(rtu, RTU)

static struct exchange batch[SILOBUS_MAX_PAIRS];

static void *run_batch(void *unused)
{
	transact(line.slave, batch, ARRAY_SIZE(batch), 0);
	return unused;
}

/* The batch lasts longer than the 20 s that the freezer waits. */
TEST_F(rtu, machine_sleeps_between_two_attempts)
{
	uint64_t start_ns, end_ns;
	pthread_t thread;
	bool slept;

	NEED_VIRTUAL_TIME();
	line.settings.timeout_us = 1000000;
	OPEN_LINE();
	for (unsigned int i = 0; i < ARRAY_SIZE(batch); i++) {
		batch[i].request = device_read(&line.settings, i);
		far_script(line.far);
		far_then(line.far, 900 * MS,
			 frame_reply(&line.settings,
				     device_reply(&line.settings, batch[i].request)),
			 0);
	}
	ASSERT_TRUE(sysfs_write("/sys/power/pm_test", "freezer"));
	ASSERT_TRUE(sysfs_write("/sys/module/suspend/parameters/pm_test_delay", "1"));
	ASSERT_TRUE(sysfs_write("/sys/power/sync_on_suspend", "0"));
	ASSERT_EQ(0, pthread_create(&thread, NULL, run_batch, NULL));

	far_wait(line.far, 2);
	start_ns = now_ns();
	slept = sysfs_write("/sys/power/state", "freeze");
	end_ns = now_ns();
	sysfs_write("/sys/power/pm_test", "none");
	EXPECT_TRUE(slept);
	EXPECT_LT(end_ns - start_ns, 3000 * MS);
	EXPECT_GT(far_request(line.far, 2).silence_ns, 900 * MS);

	pthread_join(thread, NULL);
	for (unsigned int i = 0; i < ARRAY_SIZE(batch); i++)
		EXPECT_REPLY(device_reply(&line.settings, batch[i].request), batch[i]);
	EXPECT_NEXT_SUCCEEDS();
}

TEST_HARNESS_MAIN
