# SPDX-License-Identifier: GPL-2.0

# Guest tests include "../lib/far.h", and link this archive with -pthread.
SELFTEST_LIB := $(BUILD)/selftests/lib/libselftest.a

$(SELFTEST_LIB): $(call objects,$(wildcard selftests/lib/*.c))
