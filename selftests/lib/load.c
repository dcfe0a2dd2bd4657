// SPDX-License-Identifier: GPL-2.0
#include "load.h"

#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/mount.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#define MAX_WORKERS 40
#define CGROUPS "/sys/fs/cgroup"
#define THROTTLED CGROUPS "/throttled"
#define HUGE_PAGES "/proc/sys/vm/nr_hugepages"
#define STALL "/sys/module/stall/parameters/us"
#define MIB (1L << 20)
/* What the load on memory leaves for processes and the page cache. */
#define LEFT_BYTES (24 * MIB)

/* clang-format off */
const struct load loads[] = {
	{ .name = "idle" },
	{ .name = "32-busy", .busy = 32 },
	{ .name = "rt-below", .priority = LOAD_BELOW, .shortest_ns = MS, .burst_ns = 200 * MS,
	  .rest_ns = 200 * MS },
	{ .name = "rt-below-long", .priority = LOAD_BELOW, .shortest_ns = 100 * MS, .burst_ns = 1500 * MS,
	  .rest_ns = 1500 * MS },
	{ .name = "rt-above", .priority = LOAD_ABOVE, .shortest_ns = MS, .burst_ns = 1500 * MS,
	  .rest_ns = 1500 * MS },
	{ .name = "interrupts-off", .priority = LOAD_ABOVE, .shortest_ns = MS, .burst_ns = 400 * MS,
	  .rest_ns = 1200 * MS, .interrupts_off = true },
	{ .name = "throttled", .throttled = true },
	{ .name = "disk-and-memory", .disk = true, .memory = true },
	{ 0 },
};
/* clang-format on */

static struct load running;
static pid_t owner, workers[MAX_WORKERS];
static unsigned int num_workers;
static unsigned short random_state[3];

const struct load *load_find(const char *name)
{
	for (const struct load *load = loads; load->name; load++)
		if (!strcmp(load->name, name))
			return load;
	errx(EXIT_FAILURE, "no load is called %s", name);
}

static void put(const char *path, const char *text)
{
	if (!sysfs_write(path, text))
		err(EXIT_FAILURE, "%s", path);
}

static void put_number(const char *path, long number)
{
	char text[24];

	snprintf(text, sizeof(text), "%ld", number);
	put(path, text);
}

/* To the guest a nop is an instruction like any other, but QEMU runs it for free. */
void load_spin_until(uint64_t end_ns)
{
	while (now_ns() < end_ns)
		for (int i = 0; i < 20; i++)
			__asm__ volatile(".rept 400\n nop\n .endr");
}

static void spin(void)
{
	for (;;)
		__asm__ volatile(".rept 400\n nop\n .endr");
}

/* Each doubling of the length is as likely as the next. */
static double burst_scale(void)
{
	double least = (double)running.shortest_ns / (double)running.burst_ns, scale;

	if (!running.shortest_ns)
		return 1;
	do
		scale = (1 + erand48(random_state)) / (double)(2L << nrand48(random_state) % 12);
	while (scale < least);
	return scale;
}

static void work_in_bursts(void)
{
	const struct sched_param param = { .sched_priority = running.priority };

	if (sched_setscheduler(0, SCHED_FIFO, &param))
		err(EXIT_FAILURE, "cannot take real-time priority");
	for (;;) {
		double scale = burst_scale();
		uint64_t burst_ns = (uint64_t)((double)running.burst_ns * scale);

		sleep_ns((uint64_t)((double)running.rest_ns * scale));
		if (running.interrupts_off)
			put_number(STALL, (long)(burst_ns / US));
		else
			load_spin_until(now_ns() + burst_ns);
	}
}

static void write_and_sync(void)
{
	static const char block[64 * 1024];
	int fd = open("/run/guest/host/load", O_WRONLY | O_CREAT | O_CLOEXEC, 0600);

	while (fd >= 0 && pwrite(fd, block, sizeof(block), 0) > 0 && !fsync(fd))
		sleep_ns(nrand48(random_state) % 400 * MS);
	err(EXIT_FAILURE, "cannot write to the host");
}

static long available_bytes(void)
{
	FILE *file = fopen("/proc/meminfo", "re");
	const char label[] = "MemAvailable:";
	char line[80] = "";

	while (file && fgets(line, sizeof(line), file) && !strstr(line, label))
		;
	if (!file || fclose(file))
		err(EXIT_FAILURE, "/proc/meminfo");
	return 1024 * strtol(line + strlen(label), NULL, 10);
}

static void take_memory(void)
{
	put("/proc/self/oom_score_adj", "1000");
	for (;;) {
		/* The estimate can grow past what reclaim finds, and the OOM killer ends the test. */
		long available = available_bytes();
		size_t size = (available < LEFT_BYTES ? available : LEFT_BYTES) + MIB;

		munmap(mmap(NULL, size, PROT_READ | PROT_WRITE,
			    MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1, 0),
		       size);
		sleep_ns(2000 * MS);
	}
}

static void start_worker(void (*work)(void))
{
	pid_t pid = num_workers < MAX_WORKERS ? fork() : -1;

	if (pid < 0)
		err(EXIT_FAILURE, "cannot start a worker");
	if (!pid) {
		prctl(PR_SET_PDEATHSIG, SIGKILL);
		/* Or it would keep the ports of its parent open. */
		closefrom(STDERR_FILENO + 1);
		work();
	}
	workers[num_workers++] = pid;
}

static void load_stall_module(void)
{
	char path[4096];
	int fd;

	snprintf(path, sizeof(path), "%s/modules/%s/stall/stall.ko", getenv("BUILD"),
		 getenv("KERNEL"));
	fd = open(path, O_RDONLY | O_CLOEXEC);
	if (fd < 0 || (syscall(SYS_finit_module, fd, "", 0) && errno != EEXIST))
		err(EXIT_FAILURE, "%s", path);
	close(fd);
}

static void join_throttled_group(void)
{
	if (access(THROTTLED, F_OK)) {
		if (mount("cgroup2", CGROUPS, "cgroup2", 0, NULL) || mkdir(THROTTLED, 0700))
			err(EXIT_FAILURE, THROTTLED);
		put(CGROUPS "/cgroup.subtree_control", "+cpu");
		put(THROTTLED "/cpu.max", "5000 100000");
	}
	put(THROTTLED "/cgroup.procs", "0");
}

static void stop(void)
{
	if (getpid() != owner)
		return;
	if (running.throttled)
		put(CGROUPS "/cgroup.procs", "0");
	for (unsigned int i = 0; i < num_workers; i++)
		kill(workers[i], SIGKILL);
	while (num_workers)
		waitpid(workers[--num_workers], NULL, 0);
	if (running.memory) {
		put(HUGE_PAGES, "0");
		munlockall();
	}
	running = (struct load){ 0 };
}

void load_set(const struct load *load, unsigned int seed)
{
	if (!owner && atexit(stop))
		errx(EXIT_FAILURE, "atexit");
	owner = getpid();
	stop();
	if (!load)
		return;

	running = *load;
	random_state[1] = seed & 0xffff;
	random_state[2] = seed >> 16;
	if (load->interrupts_off)
		load_stall_module();
	if (load->throttled)
		join_throttled_group();
	if (load->memory) {
		/* A simulated device must not wait for its pages. */
		mlockall(MCL_CURRENT | MCL_ONFAULT);
		/* Huge pages take most of the memory away without the cost of touching it. */
		put_number(HUGE_PAGES, (available_bytes() - LEFT_BYTES) / (2 * MIB));
		start_worker(take_memory);
	}
	if (load->disk)
		start_worker(write_and_sync);
	for (unsigned int i = 0; i < load->busy + load->throttled; i++)
		start_worker(spin);
	if (load->priority)
		start_worker(work_in_bursts);
}
