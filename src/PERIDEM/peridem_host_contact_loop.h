// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_HOST_CONTACT_LOOP_H
#define LMP_PERIDEM_HOST_CONTACT_LOOP_H

#include "peridem_contact_kernel.h"
#include "peridem_contact_loop.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// The contact loop on a CPU, with a task for each part of the list.
  class HostContactLoop : public ContactLoop {
   public:
    HostContactLoop(LAMMPS *lammps, Nodes &known, const ContactList &pairs,
                    const TypeTable<ContactCoefficients> &table, const Threads &team) :
        ContactLoop(lammps, known, pairs, table),
        threads(team), desks(pairs.parts.size())
    {
    }

    bool run(const Tally &tally) override;
    void book_losses(double duration, Ledger &ledger) const override;

   private:
    struct Resisting {
      Vec3 friction, damping;    ///< on a
    };

    struct Desk {
      Range own{0, 0};
      ContactPairs touching, touching_freed;
      std::vector<Resisting> resisting;    ///< for each touching pair, and maybe more
      ContactBatch batch{};
      EnergyVirial total{};
      bool coincident = false;
    };

    const Threads &threads;
    std::vector<Desk> desks;

    void find_touching(const ContactList::Part &part, Desk &desk) const;
    void gather(Desk &desk, Range pairs) const;
    void scatter(Desk &desk, Range pairs, const Tally &tally) const;
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
