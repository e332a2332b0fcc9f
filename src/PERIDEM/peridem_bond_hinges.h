// SPDX-License-Identifier: GPL-2.0-only

// What a sweep for hinges has to know beyond the owned nodes' intact bonds, and the sweep on the host.

#ifndef LMP_PERIDEM_BOND_HINGES_H
#define LMP_PERIDEM_BOND_HINGES_H

#include "peridem_bond_hinge_rule.h"
#include "peridem_bond_table.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// The nodes and ghosts that have lost partners since the last sweep, and those of their intact partners
  /// that are across a boundary between ranks.
  struct Losses {
    std::vector<SweptNode<tagint>> nodes;    ///< in the order of their IDs
    std::vector<tagint> ids;
  };

  /// The table then forgets the lost partners. All ranks call it, and so both ends of a bond get the same verdict.
  Losses collect_losses(LAMMPS *lmp, Nodes &nodes, BondTable &table);

  /// This rank's ends of the hinges that the model breaks, in no order and some of them twice.
  BondTable::Ends find_hinges(const Atom &atom, const Losses &losses, const BondTable &table,
                              const BondModel &model);

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
