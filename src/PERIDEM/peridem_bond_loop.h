// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_BOND_LOOP_H
#define LMP_PERIDEM_BOND_LOOP_H

#include "peridem_bond_dilatation.h"
#include "peridem_measure_box_work.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// One evaluation of the bonds: breaks those beyond their limits, and adds the others' forces.
  class BondLoop : protected Pointers {
   public:
    BondLoop(LAMMPS *lammps, Nodes &known, BondTable &bonds, const BondModel &model) :
        Pointers(lammps), nodes(known), table(bonds),
        solid(model.state_based ? new Dilatations(lammps, known, bonds, model) : nullptr)
    {
    }

    /// After the table's refresh(), as Dilatations::refresh().
    virtual void refresh(bool altered)
    {
      if (solid) solid->refresh(altered);
    }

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
    const std::unique_ptr<Dilatations> solid;    ///< null unless it is state-based

    /// Brings the last swellings to the host.
    virtual void fetch_swellings() const {}

    /// Takes the bonds out of the tile, and appends their ends to `ends`. The failures are in ascending
    /// order. Returns the energy that the members lost, but for that of their dilatation.
    double break_bonds(BondTile &tile, const std::vector<Failure> &failures, Ends &ends) const;

   private:
    template <class Visit> void for_each_bond(Visit visit) const;
  };

  std::unique_ptr<BondLoop> host_bond_loop(LAMMPS *lmp, Nodes &nodes, BondTable &table,
                                           const BondModel &model, const Threads &threads);

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
