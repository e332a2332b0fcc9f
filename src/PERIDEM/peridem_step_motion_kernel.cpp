// SPDX-License-Identifier: GPL-2.0-only

// Highway compiles this file once for each instruction set, and picks one at run time. The compiler
// vectorises the loops.

#include "peridem_step_motion_kernel.h"

#include <algorithm>
#include <cstddef>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "peridem_step_motion_kernel.cpp"
#include "peridem_util_simd.h"

HWY_BEFORE_NAMESPACE();
namespace LAMMPS_NS {
namespace PeriDEM {
  namespace HWY_NAMESPACE {

    template <int KICKS, bool MOVES>
    HWY_INLINE void advance(double *HWY_RESTRICT x, double *HWY_RESTRICT v,
                            const double *HWY_RESTRICT f, const double *HWY_RESTRICT mass,
                            std::size_t count, double impulse, double duration)
    {
      constexpr std::size_t BLOCK = 32;
      double gain[3 * BLOCK];
      for (std::size_t first = 0; first < count; first += BLOCK) {
        const std::size_t size = std::min(+BLOCK, count - first);
        for (std::size_t i = 0; i < size; ++i)
          gain[3 * i] = gain[3 * i + 1] = gain[3 * i + 2] = impulse / mass[first + i];
        for (std::size_t k = 0; k < 3 * size; ++k) {
          const std::size_t at = 3 * first + k;
          for (int repeat = 0; repeat < KICKS; ++repeat) v[at] += gain[k] * f[at];
          if (MOVES) x[at] += duration * v[at];
        }
      }
    }

    void advance_all(const Movers &n, int kicks, bool moves, double impulse, double duration)
    {
      if (!moves) return advance<1, false>(n.x, n.v, n.f, n.mass, n.count, impulse, 0);
      if (kicks == 1) return advance<1, true>(n.x, n.v, n.f, n.mass, n.count, impulse, duration);
      advance<2, true>(n.x, n.v, n.f, n.mass, n.count, impulse, duration);
    }

  }    // namespace HWY_NAMESPACE
}    // namespace PeriDEM
}    // namespace LAMMPS_NS
HWY_AFTER_NAMESPACE();

#if HWY_ONCE

namespace LAMMPS_NS {
namespace PeriDEM {

  HWY_EXPORT(advance_all);

  void kick(const Movers &nodes, double impulse)
  {
    HWY_DYNAMIC_DISPATCH(advance_all)(nodes, 1, false, impulse, 0);
  }

  void kick_and_move(const Movers &nodes, double earlier, double impulse, double duration)
  {
    if (earlier != 0 && earlier != impulse) kick(nodes, earlier);
    HWY_DYNAMIC_DISPATCH(advance_all)(nodes, earlier == impulse ? 2 : 1, true, impulse, duration);
  }

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
