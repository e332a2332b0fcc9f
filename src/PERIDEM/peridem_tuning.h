// SPDX-License-Identifier: GPL-2.0-only

// Helps the processor through loops over scattered nodes.

#ifndef LMP_PERIDEM_TUNING_H
#define LMP_PERIDEM_TUNING_H

#include <cstdint>
#include <vector>

namespace LAMMPS_NS {
namespace PeriDEM {

  inline int lowest_bit(std::uint64_t bits)
  {
#ifdef __GNUC__
    return __builtin_ctzll(bits);
#else
    int k = 0;
    while (!((bits >> k) & 1)) ++k;
    return k;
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

  /// Calls act(k) for each k below `count`, at most 64, that passes test(k). All the tests come first
  /// and none branches, which is much faster where their outcome is hard to predict.
  template <class Test, class Act> void for_each_true(int count, Test test, Act act)
  {
    std::uint64_t passed = 0;
    for (int k = count - 1; k >= 0; --k) passed = 2 * passed + test(k);
    for (; passed != 0; passed &= passed - 1) act(lowest_bit(passed));
  }

  /// Appends the items that pass the test, in the same way.
  template <class T, class Test>
  void append_if(const std::vector<T> &items, std::vector<T> &passed, Test test)
  {
    for (std::size_t first = 0; first < items.size(); first += 64) {
      const T *block = &items[first];
      for_each_true(
          items.size() - first < 64 ? items.size() - first : 64,
          [=](int k) {
            return test(block[k]);
          },
          [&](int k) {
            passed.push_back(block[k]);
          });
    }
  }

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
