// SPDX-License-Identifier: GPL-2.0-only

// The state-based solid's two passes over a tile. They sum in the order of the bond kernel.

#ifndef LMP_PERIDEM_BOND_STATE_KERNEL_H
#define LMP_PERIDEM_BOND_STATE_KERNEL_H

#include "peridem_bond_kernel.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// As sum_bonds(), but adds each bond's c V_i V_j (r - xi) to the x of both its nodes' forces.
  int sum_extensions(const BondRows &bonds, const Period *period, TileSpace &space, int *failures);

  /// Adds to the forces, which start at zero, from the slots' positions and states. No bond fails.
  void sum_state_forces(const BondRows &bonds, const Period *period, TileSpace &space);

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
