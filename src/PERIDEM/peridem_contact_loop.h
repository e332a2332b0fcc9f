// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_CONTACT_LOOP_H
#define LMP_PERIDEM_CONTACT_LOOP_H

#include "peridem_contact_list.h"
#include "peridem_tally.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// One evaluation of the contacts between nodes.
  class ContactLoop : protected Pointers {
   public:
    ContactLoop(LAMMPS *lammps, Nodes &known, const ContactList &pairs,
                const TypeTable<ContactCoefficients> &table) :
        Pointers(lammps),
        nodes(known), list(pairs), coefficients(table)
    {
      for (const ContactCoefficients &c : coefficients)
        dissipative = dissipative || c.dissipative();
    }

    /// After the list is built, and after it has taken in freed pairs.
    virtual void refresh() {}
    virtual void refresh_freed() {}

    /// Finds the pairs that touch, adds them to each node's count of contacts, and adds their forces.
    /// Returns false if some nodes are coincident, and the forces no good.
    virtual bool run(const Tally &tally) = 0;

    /// This rank's share of the power of the last forces: at the velocities that they saw, and at the present ones.
    ContactPower power_then{0, 0};
    virtual ContactPower power_now() const = 0;

    /// Gives the last force on a from b, for each touching pair between grains whose a is owned.
    using Visit = std::function<void(int a, int b, const Vec3 &force)>;
    void for_each_between_grains(const Visit &visit) const;

   protected:
    Nodes &nodes;
    const ContactList &list;
    const TypeTable<ContactCoefficients> &coefficients;
    bool dissipative = false;
  };

  std::unique_ptr<ContactLoop> host_contact_loop(LAMMPS *lmp, Nodes &nodes, const ContactList &list,
                                                 const TypeTable<ContactCoefficients> &coefficients,
                                                 const Threads &threads);

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
