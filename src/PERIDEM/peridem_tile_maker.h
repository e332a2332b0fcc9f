// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_TILE_MAKER_H
#define LMP_PERIDEM_TILE_MAKER_H

#include "peridem_bond_table.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// Works out each bond's length, weight and limits, from the reference state and the coefficients.
  class TileMaker : protected Pointers {
   public:
    /// Bonds whose partner is not on this rank are noted in `not_found`.
    TileMaker(LAMMPS *lammps, Nodes &known, const BondModel &coefficients, Culprit &not_found);

    /// From the members' loose bonds.
    BondTile make(const std::vector<int> &members, BondTable &table);

   private:
    Nodes &nodes;
    const BondModel &model;
    Culprit &missing;
    std::vector<int> slot_of;    // for each atom index, or -1
    std::vector<BondTile::Bond> bonds;

    int slot_for(int i, BondTile &tile);
    void add_row(int i, const std::vector<tagint> &partners, BondTile &tile);
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
