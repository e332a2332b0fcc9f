// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_BOND_CREATION_H
#define LMP_PERIDEM_BOND_CREATION_H

#include "peridem_bond_table.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// Makes the bonds of the newest batch of nodes. All ranks call each function.
  class Bonding : protected Pointers {
   public:
    /// `coefficients` is null if there is no bond style.
    Bonding(LAMMPS *lammps, Nodes &known, BondTable &bonds, const BondModel *coefficients) :
        Pointers(lammps), nodes(known), table(bonds), model(coefficients)
    {
    }

    /// Refuses a horizon that is bound to give too many bonds, before any ghosts or bonds are made.
    void check_estimate() const;

    /// Also finds each node's nearest neighbor within `contact_radius`, bonded or not. No node is
    /// farther than `moved` from its reference position.
    void make_bonds(double contact_radius, double moved);

    /// Before the cuts. Two samples that were read one after the other may have the same molecule IDs.
    void warn_about_pieces() const;

    /// After the cuts, since they make surfaces too.
    void fit_surface_correction();

   private:
    Nodes &nodes;
    BondTable &table;
    const BondModel *model;

    int newest() const { return int(nodes.batches.size()) - 1; }
    std::vector<tagint> choose_partners(int i, const std::vector<int> &close, Culprit &coincident);
    void warn_about_grains() const;
    void refuse_excess(Culprit crowded, double total) const;
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
