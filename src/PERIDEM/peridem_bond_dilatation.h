// SPDX-License-Identifier: GPL-2.0-only

// What the linear state-based solid keeps for each node, from one reneighboring to the next.
//
// A node's extension D is the sum of c V_i V_j (r - xi) over its intact bonds, and M is the sum of
// c V_i V_j xi over all that it ever had, so its dilatation is 3 D / M. It stores modulus D^2 / 2 beside
// the energy of its bonds. As D^2 is at most M times the sum of c V_i V_j xi s^2, the whole lies between
// the bonds' energy and the bulk ratio times that, whichever bonds are left. So chips stay stable.

#ifndef LMP_PERIDEM_BOND_DILATATION_H
#define LMP_PERIDEM_BOND_DILATATION_H

#include "peridem_bond_table.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  class Dilatations : protected Pointers {
   public:
    Dilatations(LAMMPS *lammps, Nodes &known, const BondTable &bonds,
                const BondModel &coefficients) :
        Pointers(lammps),
        nodes(known), table(bonds), model(coefficients)
    {
    }

    // Of owned nodes and ghosts, for state_pull()
    std::vector<double> scale;
    std::vector<double> swelling;    ///< modulus D, at the last evaluation

    // Of owned nodes
    std::vector<double> modulus;    ///< negative below the bonds' own Poisson's ratio
    std::vector<double> lost;       ///< from D, with the bonds that have just broken

    /// After the table's refresh(). `altered` is true if there may be new bonds or coefficients. All
    /// ranks call it.
    void refresh(bool altered);

    /// The energy that went with what the nodes of the table's `just_broken` have lost, which it clears.
    double release();

   private:
    Nodes &nodes;
    const BondTable &table;
    const BondModel &model;

    /// M for a node in the continuum, or 0 if its type has no bonds of its own.
    double whole_horizon(int i) const;
    void measure_fullness();
    void measure_stiffness();
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
