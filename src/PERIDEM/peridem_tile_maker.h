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

    /// From the members' loose bonds. Returns false if they name more nodes than a tile has slots.
    bool make(const std::vector<int> &members, BondTable &table, BondTile &tile);

   private:
    Nodes &nodes;
    const BondModel &model;
    Culprit &missing;
    std::vector<int> slot_of;    // for each atom index, or -1
    std::vector<int> named;      // the atom indices that have a slot

    bool assign_slots(const std::vector<int> &members, BondTable &table, BondTile &tile);
    template <class Visit>
    void for_each_bond(const BondTile &tile, BondTable &table, Visit visit) const;
    void evaluate(BondTile &tile);
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
