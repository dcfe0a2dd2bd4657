# SPDX-License-Identifier: GPL-2.0

HOST_TESTS += selftests/check/cross-compile selftests/check/test-verdicts
OWN_GUEST_TESTS += selftests/check/test-guest-faults
CHECK_PACKAGES += gcc-aarch64-linux-gnu
# For building release 1.0.0.
CHECK_PACKAGES += git libinih-dev
# For building the debug kernel.
CHECK_PACKAGES += bc bison flex libelf-dev

PLANTED_SOURCES := $(addprefix selftests/check/planted/,Kbuild planted.c)

$(BUILD)/modules/%/planted/planted.ko: $(PLANTED_SOURCES) $(CACHE)/headers-%/.complete
	$(call kbuild,selftests/check/planted,$(notdir $(PLANTED_SOURCES)))

# Named together, the two share one schedule and one summary.
CHECKED_KERNELS = $(if $(filter check,$(MAKECMDGOALS)),$(KERNEL)) \
	$(if $(filter check-debug,$(MAKECMDGOALS)),debug)

# $(call run_tests,PATTERNS,OPTIONS): the tests that match, through the schedule of `make check`.
run_tests = selftests/check/run --jobs $(JOBS) \
	--packages '$(BUILD_PACKAGES) $(DEMO_PACKAGES) $(CHECK_PACKAGES)' \
	--host '$(filter-out $(WAITING_TESTS),$(filter $(1),$(HOST_TESTS)))' \
	--waiting '$(filter $(1),$(WAITING_TESTS))' --guest '$(filter $(1),$(GUEST_TESTS))' \
	--own-guest '$(filter $(1),$(OWN_GUEST_TESTS))' $(2)

test_name = $(patsubst selftests/%,%,$(patsubst build/%,%,$(patsubst $(BUILD)/%,%,$(1))))
# $(call tests_named,NAMES): each name is AREA or AREA/TEST, with or without its suffix.
name_patterns = $(foreach name,$(patsubst %/,%,$(1)),$(name) $(name)/% $(name).%)
tests_named = $(foreach test,$(ALL_TESTS), \
	$(if $(filter $(call name_patterns,$(1)),$(call test_name,$(test))),$(test)))

.PHONY: check check-debug run-checks test
check check-debug: run-checks
	@:

run-checks:
	@$(call run_tests,%,$(sort $(CHECKED_KERNELS)))

CHOSEN_TESTS = $(strip $(call tests_named,$(call test_name,$(T))))
AREAS = $(sort $(foreach test,$(call test_name,$(ALL_TESTS)),$(firstword $(subst /, ,$(test)))))

test:
	$(if $(CHOSEN_TESTS),,$(error give T=AREA or T=AREA/TEST. The areas are: $(AREAS)))
	@$(call run_tests,$(CHOSEN_TESTS),--lint no $(KERNEL))

include selftests/check/quick.mk
