// SPDX-License-Identifier: GPL-2.0-only

// The portable contact kernels. A thread follows one node through its partners in the order of their
// IDs, and so each contact is evaluated from both ends. The host makes the lists.

#ifndef LMP_PERIDEM_CONTACT_LOOP_KOKKOS_H
#define LMP_PERIDEM_CONTACT_LOOP_KOKKOS_H

#include "peridem_contact_loop.h"
#include "peridem_sample_nodes_kokkos.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// The partners that each owned node may touch.
  struct DeviceContacts {
    struct Row {
      std::size_t first;
      int length;
      int first_freed, freed;
    };

    DeviceArray<Row> rows;

    // As found at the last reneighboring, in sliced rows
    DeviceArray<int> partner;
    DeviceArray<double> rest_length;

    /// As freed since: the node is a, and each node's are together.
    DeviceArray<ContactPair> freed;
  };

  /// One end of a touching pair.
  struct ContactEnd {
    int node, partner;
    ContactMemory memory;
  };

  class DeviceContactLoop : public ContactLoop {
   public:
    /// The sums of the forces on a node that do work.
    struct Resisting {
      Vec3 friction, damping;
    };

    DeviceContactLoop(LAMMPS *lammps, DeviceNodes &known, Sample &sample, const ContactList &pairs);

    void refresh() override;
    void refresh_freed() override;
    void run(const Tally &tally, const Receiver<Outcome> &then) override;
    void power_now(const Receiver<ContactPower> &then) const override;
    void hand_back(ContactHistory &store) const override;

   private:
    DeviceNodes &device;
    DeviceContacts candidates;
    DeviceArray<ContactCoefficients> by_types;
    DeviceArray<Resisting> resisting;
    DeviceRows<ContactEnd> ends,
        earlier;          // of the last evaluation and the one before, if they remember
    int evaluated = 0;    // the nodes that `resisting` holds
    std::size_t found_ends = 0, freed_ends = 0;    // in the lists

    void recall();
    template <class Action>
    void for_each_end(ContactPairs ContactList::Part::*pairs, Action visit) const;
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
