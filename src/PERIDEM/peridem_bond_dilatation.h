// SPDX-License-Identifier: GPL-2.0-only

// What the linear state-based solid keeps for each node, from one reneighboring to the next.
//
// A node's extension D is the sum of c V_i V_j (r - xi) over its intact bonds, and M is the sum of
// c V_i V_j xi over all that it ever had, so its dilatation is 3 D / M. It stores modulus D^2 / 2 beside
// the energy of its bonds. As D^2 is at most M times the sum of c V_i V_j xi s^2, the whole lies between
// the bonds' energy and the bulk ratio times that, whichever bonds are left. So chips stay stable.
//
// The node's swelling is modulus D. The modulus is negative below the bonds' own Poisson's ratio.

#ifndef LMP_PERIDEM_BOND_DILATATION_H
#define LMP_PERIDEM_BOND_DILATATION_H

#include "peridem_bond_law_store.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  class Dilatations : public BondLawStore {
   public:
    Dilatations(LAMMPS *lammps, Sample &sample);

    void refresh(bool altered) override;
    void note_break(int i, double extension) override { lost[i] += extension; }
    double release() override;

   private:
    Field<double> fullness;
    std::vector<double> lost;    // from each owned node's D, with the bonds that have just broken

    /// M for a node in the continuum, or 0 if its type has no bonds of its own.
    double whole_horizon(int i) const;
    void measure_fullness();
    void measure_stiffness();
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
