// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_HOST_CONTACT_LOOP_H
#define LMP_PERIDEM_HOST_CONTACT_LOOP_H

#include "peridem_contact_kernel.h"
#include "peridem_contact_loop.h"
#include "peridem_ghost_contacts.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// The contact loop on a CPU, with a task for each part of the list.
  class HostContactLoop : public ContactLoop {
   public:
    HostContactLoop(LAMMPS *lammps, Nodes &known, const ContactList &pairs,
                    const TypeTable<ContactCoefficients> &table, const Threads &team);

    void refresh() override { ghosts.refresh(); }
    bool run(const Tally &tally) override;
    ContactPower power_now() const override;

   private:
    struct Desk {
      Range own{0, 0};
      std::vector<std::uint64_t> marks;
      ContactPairs touching, touching_freed;
      std::vector<ContactBatch::Resisting>
          resisting;    ///< for each batch of touching pairs, and maybe more
      ContactBatch batch{};
      EnergyVirial total{};
      ContactPower power{};
      bool apart = true;
    };

    const Threads &threads;
    std::vector<Desk> desks;
    GhostContacts ghosts;

    void pick_touching(const ContactPairs &candidates, Desk &desk, ContactPairs &touching) const;
    void gather(const ContactPair *pairs, int count, ContactBatch &batch) const;
    void scatter(const ContactPair *pairs, int count, const Tally &tally, Desk &desk) const;
    void apply(const Tally &tally, Desk &desk) const;
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
