// SPDX-License-Identifier: GPL-2.0-only

// A hinge is an intact bond that has lost the last triangle of intact bonds that it was a side of.
//
// The table lists the partners that each node has lost since the last sweep. With those, a sweep knows the
// triangles of then and of now, and it has to look only beside the breaks. A hinge is in no triangle, so
// removing one never makes another.

#ifndef LMP_PERIDEM_BOND_HINGES_H
#define LMP_PERIDEM_BOND_HINGES_H

#include "peridem_bond_table.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// Returns this rank's ends of the hinges that the model breaks, in no order and some of them twice. The
  /// table then forgets the lost partners. All ranks call it, and both ends of a bond get the same verdict.
  BondTable::Ends sweep_for_hinges(LAMMPS *lmp, Nodes &nodes, BondTable &table,
                                   const BondModel &model);

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
