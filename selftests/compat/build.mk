# SPDX-License-Identifier: GPL-2.0

TEST_PROGRAMS += $(CACHE)/release-1.0.0/.complete
HOST_TESTS += $(addprefix selftests/compat/,old-driver-tests old-library-tests old-programs old-module)
