// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_RADIX_SORT_H
#define LMP_PERIDEM_RADIX_SORT_H

#include <cstdint>
#include <vector>

namespace LAMMPS_NS {
namespace PeriDEM {

  /// A stable sort by a non-negative integer key, in linear time. Nodes are sorted at every
  /// reneighboring, where std::sort would cost more than a time step.
  template <class T, class Key> void radix_sort(std::vector<T> &items, Key key)
  {
    constexpr int BITS = 11;
    constexpr std::uint64_t MASK = (1 << BITS) - 1;
    std::uint64_t used = 0;
    for (const T &item : items) used |= key(item);

    std::vector<T> sorted;
    sorted.reserve(items.capacity());    // the two trade places
    sorted.resize(items.size());
    std::vector<int> start;
    for (int shift = 0; shift < 64 && (used >> shift) != 0; shift += BITS) {
      start.assign(MASK + 2, 0);
      for (const T &item : items) ++start[((key(item) >> shift) & MASK) + 1];
      for (std::size_t digit = 0; digit <= MASK; ++digit) start[digit + 1] += start[digit];
      for (const T &item : items) sorted[start[(key(item) >> shift) & MASK]++] = item;
      items.swap(sorted);
    }
  }

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
