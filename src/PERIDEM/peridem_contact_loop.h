// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_CONTACT_LOOP_H
#define LMP_PERIDEM_CONTACT_LOOP_H

#include "peridem_contact_kernel.h"
#include "peridem_contact_list.h"
#include "peridem_tally.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// One evaluation of the contacts between nodes.
  class ContactLoop : protected Pointers {
   public:
    ContactLoop(LAMMPS *lammps, Nodes &known, const TypeTable<ContactCoefficients> &table);

    /// Finds the pairs that touch, and adds them to each node's count of contacts.
    void find_touching(const ContactList &list);

    /// Adds their forces, for the velocities `v`. Coincident nodes get none, and are returned.
    Culprit apply(const double *v, const Tally &tally);

    /// Books the work of the last forces of friction and damping, at the present velocities.
    void book_losses(double duration, Ledger &ledger) const;

    /// The overlaps between grains, other than by rounding, that involve that batch of nodes.
    Culprit overlaps(int newest) const;

   private:
    struct Resisting {
      int a, b;
      Vec3 friction, damping;    ///< on a
    };

    Nodes &nodes;
    const TypeTable<ContactCoefficients> &coefficients;
    bool dissipative = false;
    std::vector<ContactPair> touching;
    std::vector<Resisting> resisting;

    ContactBatch batch{};
    const ContactPair *batch_pairs[ContactBatch::SIZE] = {};

    void append_touching(const std::vector<ContactPair> &candidates);
    int gather(const ContactPair *pairs, int count, const double *v, Culprit &coincident);
    void scatter(int count, const Tally &tally);
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
