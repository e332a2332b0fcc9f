// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_MEASURE_TIMING_H
#define LMP_PERIDEM_MEASURE_TIMING_H

#include <array>
#include <chrono>

namespace LAMMPS_NS {
namespace PeriDEM {

  /// The seconds that this rank's steps have spent on each part. LAMMPS's own timers lump the bonds
  /// with the contacts, and the lists and walls with the integrator.
  struct Timing {
    enum Part { BONDS, CONTACTS, LISTS, WALLS, PARTS };
    std::array<double, PARTS> seconds{};

    /// Charges a part for as long as it lives.
    class Lap {
     public:
      Lap(Timing &timing, Part part) : total(timing.seconds[part]), start(Clock::now()) {}
      Lap(const Lap &) = delete;
      Lap &operator=(const Lap &) = delete;
      ~Lap() { total += std::chrono::duration<double>(Clock::now() - start).count(); }

     private:
      using Clock = std::chrono::steady_clock;
      double &total;
      const Clock::time_point start;
    };
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
