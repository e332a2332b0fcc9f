// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_BOND_LOOP_H
#define LMP_PERIDEM_BOND_LOOP_H

#include "peridem_bond_table.h"
#include "peridem_box_work.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// One evaluation of the bonds: breaks those beyond their limits, and adds the others' forces.
  class BondLoop : protected Pointers {
   public:
    BondLoop(LAMMPS *lammps, Nodes &known, BondTable &bonds) :
        Pointers(lammps), nodes(known), table(bonds)
    {
    }

    /// After the table's refresh().
    virtual void refresh() {}

    /// Returns the energy that this rank's nodes lost to fracture.
    virtual double run(const Tally &tally) = 0;

    // These are this rank's share, from the host's positions. They are slow, and not for every step.
    double stored_energy() const;
    void add_box_load(BoxLoad &load) const;

   protected:
    using Ends = BondTable::Ends;

    struct Failure {
      int entry;
      bool crushed;    ///< in compression
    };

    Nodes &nodes;
    BondTable &table;

    /// Takes the bonds out of the tile, and appends their ends to `ends`. The failures are in ascending
    /// order. Returns the energy that the members lost.
    double break_bonds(BondTile &tile, const std::vector<Failure> &failures, Ends &ends) const;

   private:
    template <class Visit> void for_each_bond(Visit visit) const;
  };

  std::unique_ptr<BondLoop> host_bond_loop(LAMMPS *lmp, Nodes &nodes, BondTable &table,
                                           const Threads &threads);

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
