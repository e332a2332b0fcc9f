// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_SAMPLE_ANCHORS_H
#define LMP_PERIDEM_SAMPLE_ANCHORS_H

#include "peridem_sample_nodes.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// The mean of points on the circle of each periodic axis. Integers add up alike in any order.
  struct Phases {
    std::int64_t cosine[3] = {}, sine[3] = {};

    void add(const Period &period, const Vec3 &x)
    {
      constexpr double UNIT = 1 << 20;
      const double up = x.z * period.inverse.z, along = (x.y - up * period.yz) * period.inverse.y;
      const Vec3 turns{(x.x - along * period.xy - up * period.xz) * period.inverse.x, along, up};
      for (int axis = 0; axis < 3; ++axis) {
        cosine[axis] += std::llround(UNIT * std::cos(2 * PI * turns[axis]));
        sine[axis] += std::llround(UNIT * std::sin(2 * PI * turns[axis]));
      }
    }

    void join(const Phases &other)
    {
      for (int axis = 0; axis < 3; ++axis) {
        cosine[axis] += other.cosine[axis];
        sine[axis] += other.sine[axis];
      }
    }

    Vec3 mean(const Period &period) const
    {
      const auto turns = [this](int axis) {
        return std::atan2(double(sine[axis]), double(cosine[axis])) / (2 * PI);
      };
      return turns(0) * Vec3{period.length.x, 0, 0} +
          turns(1) * Vec3{period.xy, period.length.y, 0} +
          turns(2) * Vec3{period.xz, period.yz, period.length.z};
    }
  };

  /// Gives each node its anchor, if it has none. They have the same bits on any number of ranks, and
  /// all ranks call it.
  void anchor_grains(const LAMMPS *lmp, Nodes &nodes);

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
