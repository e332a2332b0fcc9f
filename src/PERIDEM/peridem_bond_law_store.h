// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_BOND_LAW_STORE_H
#define LMP_PERIDEM_BOND_LAW_STORE_H

#include "peridem_bond_law_scalar.h"
#include "peridem_sample.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// What a bond law keeps for each node, and the work on it that is not part of a pass over the bonds. It
  /// runs on the host. This class keeps nothing, and serves the laws that have no values.
  class BondLawStore : protected Pointers {
   public:
    BondLawStore(LAMMPS *lammps, Sample &sample) :
        Pointers(lammps), nodes(sample.nodes), table(sample.bonds), model(*sample.bond_model)
    {
    }

    /// A law with values declares this field, with Ghosts::BEFORE_BOND_FORCES.
    Field<NodeValues> values{};

    /// After the table's refresh(). `altered` is true if there may be new bonds or coefficients. All
    /// ranks call it.
    virtual void refresh(bool /*altered*/) {}

    /// An owned node has lost a bond, whose weight times (r - xi) was `extension` at its limit.
    virtual void note_break(int /*i*/, double /*extension*/) {}
    /// After a step's breaks: the energy that they set free, beyond that of the bonds themselves.
    virtual double release() { return 0; }

   protected:
    Nodes &nodes;
    const BondTable &table;
    const BondModel &model;
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
