# SPDX-License-Identifier: GPL-2.0

SILOD_TESTS := $(BUILD)/selftests/silod
WATCH_TESTS := $(addprefix $(SILOD_TESTS)/,properties days)
SILOD_FAKED := $(shell sed -n 's/^DECLARE(\(.*\));/\1/p' selftests/silod/fake-devices.c)

TEST_PROGRAMS += $(addprefix $(SILOD_TESTS)/,silod-fake crossover tcp-gateway sweep-meter \
	bench-history) $(CACHE)/release-1.0.0/.complete
DAEMON_TESTS := $(patsubst %,selftests/silod/%.py,alarms commands faults names polling scada storage \
	upgrade web)
HOST_TESTS += $(WATCH_TESTS) $(DAEMON_TESTS)
WAITING_TESTS += $(DAEMON_TESTS)
GUEST_TESTS += $(addprefix selftests/silod/,end-to-end.sh fault-relay.sh shared-wire.sh)
BENCHMARKS += selftests/silod/bench-polling.sh $(SILOD_TESTS)/bench-history
CHECK_PACKAGES += python3 mbpoll gnumeric

$(call objects,$(wildcard selftests/silod/*.c)): LOCAL_CFLAGS := -Itools/site -Itools/silod

$(SILOD_TESTS)/silod-fake: $(call objects,selftests/silod/fake-devices.c) $(SILOD_OBJECTS) \
			   $(TOOL_ARCHIVES)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) $(SILOD_FAKED:%=-Wl,--wrap=%) -o $@ $^ $(SILOD_LIBS)

$(SILOD_TESTS)/bench-history: $(call objects,selftests/silod/bench-history.c) \
			      $(filter-out %/main.o,$(SILOD_OBJECTS)) \
			      $(TOOL_ARCHIVES)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(SILOD_LIBS)

# The watch needs no clock, thread or database.
$(call objects,selftests/silod/properties.c selftests/silod/days.c): \
	LOCAL_CFLAGS += -Wno-unused-parameter
$(WATCH_TESTS): $(BUILD)/%: $(BUILD)/obj/%.o \
		$(call objects,$(wildcard tools/silod/watch/*.c) tools/silod/reading.c) $(TOOL_ARCHIVES)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(SITE_LIBS) -lm

$(addprefix $(SILOD_TESTS)/,crossover tcp-gateway sweep-meter): $(BUILD)/%: $(BUILD)/obj/%.o
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ -lmodbus
