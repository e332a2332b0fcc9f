// SPDX-License-Identifier: GPL-2.0-only

// What the contacts between nodes add up to between grains.

#ifndef LMP_PERIDEM_GRAIN_CONTACTS_H
#define LMP_PERIDEM_GRAIN_CONTACTS_H

#include "peridem_grains.h"

namespace LAMMPS_NS {
class FixPeridemState;

namespace PeriDEM {

  struct GrainContact {
    int a, b;           ///< in the table of grains, and a is the lower
    Vec3 force;         ///< on a
    double touching;    ///< pairs of nodes
  };

  /// From the last force evaluation. Each pair is on one rank. All ranks call it.
  std::vector<GrainContact> find_grain_contacts(const LAMMPS *lmp, const FixPeridemState &state,
                                                const Grains &grains);

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
