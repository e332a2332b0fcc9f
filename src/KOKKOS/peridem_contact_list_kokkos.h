// SPDX-License-Identifier: GPL-2.0-only

// The partners that each owned node may touch, found and kept on a device.
//
// The list has a skin of its own, and is made again whenever a node or a ghost has moved by half of that. So
// LAMMPS's skin decides only how often atoms migrate. A node that loses a bond repeats its search among the
// positions of that time. Its row has room for the freed pair, since bonded pairs were counted too.

#ifndef LMP_PERIDEM_CONTACT_LIST_KOKKOS_H
#define LMP_PERIDEM_CONTACT_LIST_KOKKOS_H

#include "peridem_bond_tile_kokkos.h"
#include "peridem_contact_pairs.h"
#include "peridem_contact_rule.h"
#include "peridem_sample.h"
#include "peridem_step_travel_kokkos.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// Each node's partners are in the order of their IDs. The threads of a warp read neighboring addresses.
  struct DeviceContacts {
    DeviceArray<int> length, partner;
    DeviceArray<double> rest_length;
    std::size_t stride = 0;

    KOKKOS_INLINE_FUNCTION std::size_t entry(int i, int k) const { return k * stride + i; }

    /// Calls visit(partner, rest length, the offset from the partner) for each that node i touches.
    template <class Visit>
    KOKKOS_INLINE_FUNCTION void for_each_touching(const DeviceAtoms &atoms, int i,
                                                  Visit visit) const
    {
      const Vec3 here = atoms.x[i];
      for (int k = 0; k < length[i]; ++k) {
        const int j = partner[entry(i, k)];
        const double rest = rest_length[entry(i, k)];
        const Vec3 offset = here - atoms.x[j];
        if (touching(offset, rest)) visit(j, rest, offset);
      }
    }
  };

  struct SearchKernel;

  class DeviceContactList : protected Pointers {
   public:
    DeviceContactList(LAMMPS *lammps, const Sample &known, DeviceNodes &nodes,
                      const DeviceTiles &bonds);

    DeviceContacts rows;
    DeviceArray<ContactCoefficients> by_types;

    /// After a reneighboring.
    void refresh();
    /// Once the ghosts have moved, so that the answer comes with the bonds' sums.
    void look_ahead() { travel.look(skin / 2); }
    /// Once this step's bonds have broken.
    void update_rows();

    /// No more partners than this touch, over all rows.
    std::size_t most_ends() const { return ends; }
    /// As ContactLoop::touching_now().
    ContactPairs touching_now() const;

   private:
    const Sample &sample;
    DeviceNodes &device;
    const DeviceTiles &tiles;
    Travel travel;
    DeviceArray<Period> periods;    // of the batches
    DeviceArray<Exclusion> exclusions;
    DeviceArray<int> first_in_bucket, next_in_bucket;
    DevicePicker<ContactPair> touching_pairs;
    int exclusion_count = 0, buckets = 0;
    int room = 8;    // in each row
    double skin = 0;
    std::size_t ends = 0;

    void upload_rules();
    SearchKernel search_kernel() const;
    void build();
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
