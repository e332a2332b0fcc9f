// SPDX-License-Identifier: GPL-2.0-only

// The bond laws for plain numbers, on the host or on a device.

#ifndef LMP_PERIDEM_BOND_LAW_SCALAR_H
#define LMP_PERIDEM_BOND_LAW_SCALAR_H

#include "peridem_util_math.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  enum class BondPass { SUMS, FORCES };
  template <class... Laws> struct LawList {
  };

  using Real = double;
  using Mask = bool;
  PERIDEM_INLINE double constant(double value)
  {
    return value;
  }

#include "peridem_bond_law.h"

  /// `values` may be null if the law has none.
  template <class Law> PERIDEM_INLINE BondEnds bond_ends(const NodeValues *values, int i, int j)
  {
    return Law::HAS_VALUES ? BondEnds{values[i], values[j]} : BondEnds();
  }

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
