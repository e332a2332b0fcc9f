// SPDX-License-Identifier: GPL-2.0-only

// CMake reads the version from here. The sheet reader and CITATION.cff repeat it, and a test compares them.

#ifndef LMP_PERIDEM_UTIL_VERSION_H
#define LMP_PERIDEM_UTIL_VERSION_H

#define PERIDEM_VERSION "0.4.0"

#endif
