// SPDX-License-Identifier: GPL-2.0-only

// Highway compiles this file once for each instruction set, and picks one at run time.

#include "peridem_bond_state_kernel.h"

#include "peridem_util_tuning.h"

#include <cstddef>
#include <type_traits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "peridem_bond_state_kernel.cpp"
#include "peridem_util_simd.h"

HWY_BEFORE_NAMESPACE();
namespace LAMMPS_NS {
namespace PeriDEM {
  namespace HWY_NAMESPACE {

#include "peridem_bond_stages.h"

    int *extension_groups(const BondRows &bonds, const Period *period, TileSpace &space,
                          int *failures)
    {
      if (period || !bonds.simple_limits())
        return sum_groups<EXTENSIONS, true, true, true, EITHER>(bonds, period, space, failures);
      return bonds.indexed()
          ? sum_groups<EXTENSIONS, true, false, true, EITHER>(bonds, nullptr, space, failures)
          : sum_groups<EXTENSIONS, true, false, false, EITHER>(bonds, nullptr, space, failures);
    }

    void state_groups(const BondRows &bonds, const Period *period, TileSpace &space)
    {
      if (period)
        sum_groups<STATE_FORCES, true, true, false, EITHER>(bonds, period, space, nullptr);
      else
        sum_groups<STATE_FORCES, true, false, false, EITHER>(bonds, nullptr, space, nullptr);
    }

  }    // namespace HWY_NAMESPACE
}    // namespace PeriDEM
}    // namespace LAMMPS_NS
HWY_AFTER_NAMESPACE();

#if HWY_ONCE

namespace LAMMPS_NS {
namespace PeriDEM {

  HWY_EXPORT(extension_groups);
  HWY_EXPORT(state_groups);

  int sum_extensions(const BondRows &bonds, const Period *period, TileSpace &space, int *failures)
  {
    return HWY_DYNAMIC_DISPATCH(extension_groups)(bonds, period, space, failures) - failures;
  }

  void sum_state_forces(const BondRows &bonds, const Period *period, TileSpace &space)
  {
    HWY_DYNAMIC_DISPATCH(state_groups)(bonds, period, space);
  }

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
