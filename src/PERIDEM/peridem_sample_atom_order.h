// SPDX-License-Identifier: GPL-2.0-only

// Keeps each grain's nodes together in memory, in the order of their IDs. Bonds and contacts are
// visited in that order, so this takes the place of LAMMPS's sorting by position, as often as
// atom_modify asks for that.

#ifndef LMP_PERIDEM_SAMPLE_ATOM_ORDER_H
#define LMP_PERIDEM_SAMPLE_ATOM_ORDER_H

#include "peridem_sample_nodes.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  class AtomOrder : protected Pointers {
   public:
    AtomOrder(LAMMPS *lammps, const Nodes &known) : Pointers(lammps), nodes(known) {}

    /// Around the part of a run's set-up in which LAMMPS would sort.
    void begin_setup(bool take_over);
    void end_setup();

    bool due(const Fix *caller) const;
    /// Before an exchange. It removes the ghosts.
    void sort();

   private:
    const Nodes &nodes;
    int interval = 0;
    bigint last_sort = 0;

    std::vector<int> wanted_order() const;
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
