// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_BOND_LOOP_H
#define LMP_PERIDEM_BOND_LOOP_H

#include "peridem_bond_table.h"
#include "peridem_tally.h"

#include <utility>

namespace LAMMPS_NS {
namespace PeriDEM {

  /// One evaluation of the bonds: breaks those beyond their limits, and adds the others' forces.
  class BondLoop : protected Pointers {
   public:
    BondLoop(LAMMPS *lammps, Nodes &known, BondTable &bonds) :
        Pointers(lammps), nodes(known), table(bonds)
    {
    }

    /// Returns the energy that this rank's nodes lost to fracture.
    double run(const Tally &tally);

    /// The owned node and its partner, for each end of a bond that the last run() broke.
    std::vector<std::pair<int, int>> broken;

   private:
    Nodes &nodes;
    BondTable &table;
    std::vector<Vec3> owner_positions;
    std::vector<double> point_storage;
    BondSums sums;

    const double *positions(const Period &period);
    const Point *gather(const BondTile &tile, const double *x);
    void scatter(const BondTile &tile, const Tally &tally) const;
    double break_failed(BondTile &tile);
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
