// SPDX-License-Identifier: GPL-2.0-only

// Friction and damping need the velocity and the count of contacts of a ghost, but only if it touches
// something. Sending just those is far cheaper than LAMMPS's velocities and spins for every ghost.

#ifndef LMP_PERIDEM_GHOST_CONTACTS_H
#define LMP_PERIDEM_GHOST_CONTACTS_H

#include "peridem_nodes.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  class GhostContacts : public Message, protected Pointers {
   public:
    GhostContacts(LAMMPS *lammps, Nodes &known) : Pointers(lammps), nodes(known) {}

    /// After a reneighboring.
    void refresh() const;
    /// All ranks call it, once the owned nodes' contacts are counted.
    void send();

    int pack(int n, const int *list, double *buffer) const override;
    void unpack(int n, int first, const double *buffer) const override;

   private:
    Nodes &nodes;
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
