# SPDX-License-Identifier: GPL-2.0

SILOD_OBJECTS := $(call objects,$(wildcard tools/silod/*.c))
SILOD_LIBS = -lsqlite3 -lmodbus -lmicrohttpd -ljson-c $(SITE_LIBS) -pthread

PROGRAMS += $(BUILD)/bin/silod
BUILD_PACKAGES += libsqlite3-dev libmodbus-dev libmicrohttpd-dev libjson-c-dev

$(SILOD_OBJECTS): LOCAL_CFLAGS := -Itools/site
$(call objects,tools/silod/http.c): $(wildcard tools/silod/page/*)

$(BUILD)/bin/silod: $(SILOD_OBJECTS) $(TOOL_ARCHIVES)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(SILOD_LIBS)
