// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_RENUMBERING_H
#define LMP_PERIDEM_RENUMBERING_H

#include "peridem_bond_table.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// Follows what commands between two runs did to the atoms: points the bonds, which must be loose,
  /// at their partners' new IDs, and drops those to deleted nodes. All ranks call it.
  void follow_renumbering(LAMMPS *lmp, Nodes &nodes, BondTable &table);

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
