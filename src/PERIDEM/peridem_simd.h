// SPDX-License-Identifier: GPL-2.0-only

// Brings in Highway, which compiles the file HWY_TARGET_INCLUDE again for each instruction set, or
// else its stand-in. So this file has no include guard.

#if PERIDEM_HIGHWAY

// SVE's vectors have no operators, which the kernels are written with. Those processors use NEON.
#include <hwy/detect_compiler_arch.h>
#if HWY_ARCH_ARM && !defined(HWY_DISABLED_TARGETS)
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)
#endif

#include <hwy/foreach_target.h>    // must come before highway.h

#include <hwy/highway.h>

#else
#include "peridem_one_lane.h"
#endif
