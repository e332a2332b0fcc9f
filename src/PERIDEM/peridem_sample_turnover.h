// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_SAMPLE_TURNOVER_H
#define LMP_PERIDEM_SAMPLE_TURNOVER_H

#include <vector>

namespace LAMMPS_NS {
namespace PeriDEM {

  /// The indices at which a reneighboring may have put other nodes. The rest belong to *settled* nodes, which
  /// have kept their places and all their values. Only a device has settled nodes. The host may then lack their
  /// positions and velocities, and must give their fields no new values.
  struct Turnover {
    int first_unsettled = 0;      ///< No node from this index on is settled, and so no ghost is.
    std::vector<int> departed;    ///< the lower indices that are not settled, in ascending order

    bool is_total() const { return first_unsettled == 0; }

    /// Visits the indices below `end` that are not settled, in ascending order.
    template <class Visit> void for_each(int end, Visit visit) const
    {
      for (int i : departed) visit(i);
      for (int i = first_unsettled; i < end; ++i) visit(i);
    }
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
