// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_PERIOD_H
#define LMP_PERIDEM_PERIOD_H

#include "peridem_math.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// The lattice of a periodic box, at one moment.
  struct Period {
    Vec3 length{0, 0, 0};
    Vec3 inverse{0, 0, 0};    ///< 1 / length, or 0 along an axis that is not periodic
    double xy = 0, xz = 0, yz = 0;

    PERIDEM_INLINE bool any() const { return inverse.x != 0 || inverse.y != 0 || inverse.z != 0; }

    /// The shortest image of a separation. Negating the argument negates the result exactly.
    PERIDEM_INLINE Vec3 nearest(Vec3 d) const
    {
      if (!any()) return d;
      d = d - std::nearbyint(d.z * inverse.z) * Vec3{xz, yz, length.z};
      d = d - std::nearbyint(d.y * inverse.y) * Vec3{xy, length.y, 0};
      d.x -= std::nearbyint(d.x * inverse.x) * length.x;
      return d;
    }
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
