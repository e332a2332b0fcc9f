// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_SIMD_TARGETS_H
#define LMP_PERIDEM_SIMD_TARGETS_H

// SVE's vectors have no operators, which the kernels are written with. Those processors use NEON.
#include <hwy/detect_compiler_arch.h>
#if HWY_ARCH_ARM && !defined(HWY_DISABLED_TARGETS)
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)
#endif

#endif
