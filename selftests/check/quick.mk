# SPDX-License-Identifier: GPL-2.0
# `make quick` runs every test but these, and says why it left them out.

NEED_PACKAGING := install/packages
NEED_BROWSER := page
NEED_OTHER_KERNELS := check/cross-compile safety/usb-rig drivers
# Mostly shell scripts in a guest, where each new process is slow.
TOO_SLOW := check/test-guest-faults compat demo examples load manual ports walkthrough/follow \
	libsilobus/kernel wire/soak sharing/fairness sharing/silent safety/teardown \
	devices/six-devices silogate/clients silogate/units \
	$(addprefix safety/,abi-32 arguments-32 memory-32 submitted-32) \
	$(addsuffix /fuzz,devices silogate) models/fuzz-seeded models/outside \
	$(addprefix devices/,simulated adam4068.sh bkt12-neighbours it1cm.sh tr100m.sh vkt5.sh) \
	$(addprefix siloctl/,forms ports nodes devices scan doctor site monitor) \
	$(addprefix silod/,end-to-end fault-relay shared-wire)

NOT_QUICK = $(NEED_PACKAGING) $(NEED_BROWSER) $(NEED_OTHER_KERNELS) $(TOO_SLOW)
QUICK_TESTS = $(filter-out $(call tests_named,$(NOT_QUICK)),$(ALL_TESTS))
left_out = $(if $(strip $(2)),    $(1): $(strip $(call test_name,$(call tests_named,$(2))))\n)

.PHONY: quick
quick:
	@$(call run_tests,$(QUICK_TESTS),--lint no --left-out '$(strip \
		$(call left_out,They build packages,$(NEED_PACKAGING)) \
		$(call left_out,They need a browser,$(NEED_BROWSER)) \
		$(call left_out,They build other kernels or drivers,$(NEED_OTHER_KERNELS)) \
		$(call left_out,They take too long,$(TOO_SLOW)))' 6.1)
