// SPDX-License-Identifier: GPL-2.0-only

// Helps the processor through loops over scattered nodes.

#ifndef LMP_PERIDEM_UTIL_TUNING_H
#define LMP_PERIDEM_UTIL_TUNING_H

#include <algorithm>
#include <bitset>
#include <cstdint>
#include <memory>
#include <unordered_map>
#include <vector>

namespace LAMMPS_NS {
namespace PeriDEM {

  inline int lowest_bit(std::uint64_t bits)
  {
#ifdef __GNUC__
    return __builtin_ctzll(bits);
#else
    return std::bitset<64>(~bits & (bits - 1)).count();
#endif
  }

  /// The element that many further on need not exist.
  template <class T> void prefetch(const T *element, int ahead = 0)
  {
#ifdef __GNUC__
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    __builtin_prefetch(reinterpret_cast<const void *>(std::uintptr_t(element) + ahead * sizeof(T)));
#endif
  }

  /// A large object that begins on a cache line. Its pages take no memory until they are written.
  template <class T> class Scratch {
   public:
    Scratch() : storage(new char[sizeof(T) + CACHE_LINE])
    {
      std::size_t size = sizeof(T) + CACHE_LINE;
      void *start = storage.get();
      object = new (std::align(CACHE_LINE, sizeof(T), start, size)) T;
    }

    T &operator*() const { return *object; }
    T *operator->() const { return object; }

   private:
    static constexpr std::size_t CACHE_LINE = 64;
    std::unique_ptr<char[]> storage;
    T *object;
  };

  /// Calls act(k) for each k below `count`, at most 64, that passes test(k). All the tests come first
  /// and none branches, which is much faster where their outcome is hard to predict.
  template <class Test, class Act> void for_each_true(int count, Test test, Act act)
  {
    std::uint64_t passed = 0;
    for (int k = count - 1; k >= 0; --k) passed = 2 * passed + test(k);
    for (; passed != 0; passed &= passed - 1) act(lowest_bit(passed));
  }

  /// Calls act(k) for each set bit, counted through all the words.
  template <class Act> void for_each_mark(const std::vector<std::uint64_t> &marks, Act act)
  {
    for (std::size_t word = 0; word < marks.size(); ++word)
      for (std::uint64_t left = marks[word]; left != 0; left &= left - 1)
        act(64 * word + lowest_bit(left));
  }

  inline std::size_t count_marks(const std::vector<std::uint64_t> &marks)
  {
    std::size_t count = 0;
    for (std::uint64_t word : marks) count += std::bitset<64>(word).count();
    return count;
  }

  /// Many values, as the few different ones in ascending order and each value's place among those.
  struct FewValues {
    std::vector<double> distinct;
    std::vector<std::uint16_t> places;

    /// Both stay empty if there are more than `most` different values.
    FewValues(const std::vector<double> &values, std::size_t most)
    {
      std::unordered_map<double, std::uint16_t> place;
      for (double value : values) {
        place[value] = 0;
        if (place.size() > most) return;
      }
      for (const auto &each : place) distinct.push_back(each.first);
      std::sort(distinct.begin(), distinct.end());
      for (std::size_t k = 0; k < distinct.size(); ++k) place[distinct[k]] = k;
      places.reserve(values.size());
      for (double value : values) places.push_back(place[value]);
    }
  };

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
