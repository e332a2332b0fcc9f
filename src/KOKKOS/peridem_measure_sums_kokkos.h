// SPDX-License-Identifier: GPL-2.0-only

// Sums over the device's arrays. They stay there until the host asks, and then come all in one copy.

#ifndef LMP_PERIDEM_MEASURE_SUMS_KOKKOS_H
#define LMP_PERIDEM_MEASURE_SUMS_KOKKOS_H

#include "peridem_measure_tally.h"
#include "peridem_util_array_kokkos.h"

#include <cstring>
#include <utility>

namespace LAMMPS_NS {
namespace PeriDEM {

  // As an array of doubles, which is the one kind of compound sum that all versions of Kokkos take alike.
  template <class Sum, class Term> struct Summation {
    using value_type = double[];
    unsigned value_count;
    Term term;

    KOKKOS_INLINE_FUNCTION void operator()(int k, double *sum) const
    {
      add_each(*reinterpret_cast<Sum *>(sum), Sum(term(k)));
    }
  };

  struct Count {
    double value;
  };

  class DeviceSums {
   public:
    /// Starts the sum of term(k) for k below `count`. A Sum is a struct of doubles.
    template <class Sum, class Term>
    void start(const char *label, int count, const Term &term, const Receiver<Sum> &then)
    {
      constexpr unsigned DOUBLES = sizeof(Sum) / sizeof(double);
      if (count == 0) return then(Sum{});
      results.reserve(used + DOUBLES, used);
      Kokkos::parallel_reduce(label, DevicePolicy(0, count), Summation<Sum, Term>{DOUBLES, term},
                              Kokkos::View<double *, LMPDeviceType, Kokkos::MemoryUnmanaged>(
                                  results.data() + used, DOUBLES));
      receivers.emplace_back([then, first = used](const std::vector<double> &all) {
        Sum sum{};
        std::memcpy(&sum, &all[first], sizeof(Sum));
        then(sum);
      });
      used += DOUBLES;
    }

    /// The same for a sum that is needed at once.
    template <class Sum, class Term> Sum wait_for(const char *label, int count, const Term &term)
    {
      Sum result{};
      start<Sum>(label, count, term, [&result](const Sum &sum) {
        result = sum;
      });
      fetch();
      return result;
    }

    /// Waits for those that have been started, if any, and calls their receivers in that order.
    void fetch()
    {
      const std::vector<double> all = results.download(used);
      used = 0;
      for (const auto &receiver : std::exchange(receivers, {})) receiver(all);
    }

   private:
    DeviceArray<double> results;
    std::size_t used = 0;
    std::vector<Receiver<std::vector<double>>> receivers;
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
