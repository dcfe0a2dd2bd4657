# SPDX-License-Identifier: GPL-2.0
# What a guest needs, and the targets that start one.

DEMO_PACKAGES += qemu-system-x86 kmod zstd

VUART_SOURCES := $(filter-out %/vuartctl.c,$(wildcard $(addprefix selftests/vuart/,Kbuild *.[ch])))
ALL_TESTS = $(HOST_TESTS) $(GUEST_TESTS) $(OWN_GUEST_TESTS)

# The demo does without the kernel's source, which is a large download.
HARNESS_USERS := $(filter-out selftests/vuart/% selftests/demo/% selftests/qemu/%, \
	$(wildcard selftests/*/*.c))
$(call objects,$(HARNESS_USERS)): | $(CACHE)/source/.complete

$(BUILD)/modules/%/vuart/vuart.ko: $(VUART_SOURCES) $(CACHE)/headers-%/.complete
	$(call kbuild,selftests/vuart,$(notdir $(VUART_SOURCES)))

# An uninitialised byte on the stack is often zero, which the tests would take for a cleared one.
$(BUILD)/modules/debug/silobus/silobus.ko: KBUILD_OPTIONS += KCFLAGS=-ftrivial-auto-var-init=pattern

$(BUILD)/selftests/qemu/hold-clock: $(call objects,selftests/qemu/hold-clock.c)
	@mkdir -p $(@D)
	$(CC) $(LDFLAGS) -o $@ $^

.PHONY: guest test-programs guest-test bench fuzz
guest: $(patsubst %,$(CACHE)/%/.complete,image-$(KERNEL) headers-$(KERNEL) busybox) \
	$(BUILD)/selftests/qemu/hold-clock \
	$(addprefix $(BUILD)/modules/$(KERNEL)/,silobus/silobus.ko vuart/vuart.ko)

test-programs: $(PROGRAMS) $(TEST_PROGRAMS) $(ALL_TESTS)

# T names a script, or a program by its path with or without $(BUILD)/.
ONE_TEST = $(foreach test,$(T),$(or $(filter %/$(test:build/%=%),$(ALL_TESTS)),$(test)))

guest-test: guest $(ONE_TEST) $(if $(filter-out $(BUILD)/%,$(ONE_TEST)),$(PROGRAMS) $(TEST_PROGRAMS))
	$(if $(T),,$(error name the test: make guest-test T=selftests/AREA/NAME))
	@selftests/qemu/run $(if $(SMP),--smp) -- selftests/qemu/suite $(ONE_TEST)

bench: guest $(PROGRAMS) $(TEST_PROGRAMS) $(BENCHMARKS)
	@set -e; for benchmark in $(BENCHMARKS); do $$benchmark; done

FUZZ_SECONDS ?= 60

# Each fuzzer keeps its corpus, and any input that fails, beside itself.
fuzz: $(FUZZERS)
	@set -e; for fuzzer in $^; do \
		echo "Running $$fuzzer for $(FUZZ_SECONDS) s"; \
		mkdir -p $$fuzzer.corpus; \
		$$fuzzer -max_total_time=$(FUZZ_SECONDS) -verbosity=0 -print_final_stats=1 \
			-artifact_prefix=$$fuzzer. $$fuzzer.corpus; \
	done
