# SPDX-License-Identifier: GPL-2.0

PROGRAMS += $(BUILD)/bin/siloctl
BUILD_PACKAGES += libjson-c-dev

$(BUILD)/bin/siloctl: $(call objects,$(wildcard tools/siloctl/*.c)) $(TOOL_ARCHIVES)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $(filter %.o,$^) $(filter %.a,$^) -ljson-c $(SITE_LIBS) -pthread
