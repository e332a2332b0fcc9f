// SPDX-License-Identifier: GPL-2.0-only

// The contacts of a device's last two evaluations. Each takes its memory from the one before.

#ifndef LMP_PERIDEM_CONTACT_MEMORY_KOKKOS_H
#define LMP_PERIDEM_CONTACT_MEMORY_KOKKOS_H

#include "peridem_sample_nodes_kokkos.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  struct PlaceRowsKernel {
    using value_type = int;

    DeviceArray<int> first;

    KOKKOS_INLINE_FUNCTION void operator()(int i, int &total, bool final) const
    {
      if (final && i == 0) first[0] = 0;
      total += first[i + 1];
      if (final) first[i + 1] = total;
    }
  };

  /// An item for each contact of each owned node, with those of one node together.
  template <class Item> struct DeviceRows {
    DeviceArray<int> first;    ///< for each node, and one more
    DeviceArray<Item> items;
    int count = 0;

    /// Once a kernel has put each node's count of items into the next node's element of `first`.
    void place(int nodes)
    {
      Kokkos::parallel_scan("peridem:places", DevicePolicy(0, nodes), PlaceRowsKernel{first});
    }
  };

  /// What a kernel knows of the contacts before its own. Across a reneighboring, those of settled nodes stay on
  /// the device, and the others come back from the host's history.
  template <class Item> struct EarlierContacts {
    DeviceRows<Item> rows;
    bool reneighbored = false;
    DeviceTurnover turnover;
    DeviceArray<Item> recalled;    ///< in the order of their nodes
    int recalled_count = 0;

    struct Span {
      const Item *first;
      int count;
    };

    /// Some of node i's, among which is any that it had with that partner. Against a wall, the partner is i.
    KOKKOS_INLINE_FUNCTION Span of(int i, int partner) const
    {
      if (!reneighbored || (turnover.settled(i) && turnover.settled(partner)))
        return {rows.items.data() + rows.first[i], rows.first[i + 1] - rows.first[i]};
      const int first = count_leading(recalled_count, [&](int k) {
        return recalled[k].node < i;
      });
      int last = first;
      while (last < recalled_count && recalled[last].node == i) ++last;
      return {recalled.data() + first, last - first};
    }
  };

  /// Offers the items that have to pass through the host's history.
  template <class Item, int Item::*PARTNER> struct LeavingContacts {
    DeviceArray<Item> items;
    DeviceTurnover turnover;

    template <class Take> KOKKOS_INLINE_FUNCTION void operator()(int k, Take take) const
    {
      if (!turnover.settled(items[k].node) || !turnover.settled(items[k].*PARTNER)) take(items[k]);
    }
  };

  /// PARTNER names the member with the other node's index, or with the node's own for a wall.
  template <class Item, int Item::*PARTNER> class DeviceMemories {
   public:
    explicit DeviceMemories(DeviceNodes &known) : device(known) {}

    DeviceRows<Item> now;
    EarlierContacts<Item> earlier;

    /// Before an evaluation of so many nodes.
    void advance(int nodes)
    {
      std::swap(now, earlier.rows);
      now.first.reserve(nodes + 1);
      now.count = 0;
      earlier.reneighbored = std::exchange(reneighbored, false);
    }

    std::vector<Item> hand_back() const
    {
      const DeviceTurnover turnover = device.leaving();
      if (turnover.first_unsettled == 0) return now.items.download(now.count);
      return picker.pick("peridem:hand back", now.count, now.count,
                         LeavingContacts<Item, PARTNER>{now.items, turnover});
    }

    /// After a reneighboring, with what the history has, in the order of the nodes.
    void recall(const std::vector<Item> &items)
    {
      earlier.recalled.upload(items);
      earlier.recalled_count = items.size();
      earlier.turnover = device.turnover;
      reneighbored = true;
    }

   private:
    DeviceNodes &device;
    DevicePicker<Item> picker;
    bool reneighbored = false;    // since the last evaluation
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
