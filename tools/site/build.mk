# SPDX-License-Identifier: GPL-2.0

# The site-file parser, for siloctl and silod.
SITE_LIBS := -linih -lm
BUILD_PACKAGES += libinih-dev

$(BUILD)/lib/libsite.a: $(call objects,$(wildcard tools/site/*.c))
