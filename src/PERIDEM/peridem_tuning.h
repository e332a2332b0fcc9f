// SPDX-License-Identifier: GPL-2.0-only

// Helps the processor through loops over scattered nodes.

#ifndef LMP_PERIDEM_TUNING_H
#define LMP_PERIDEM_TUNING_H

#include <cstdint>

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

  inline void prefetch(const void *address)
  {
#ifdef __GNUC__
    __builtin_prefetch(address);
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

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
