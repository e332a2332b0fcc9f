// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_step_travel_kokkos.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  struct TravelKernel {
    DeviceAtoms atoms;
    const Vec3 *origins;
    double limit2;

    KOKKOS_INLINE_FUNCTION Count operator()(int i) const
    {
      return {norm2(atoms.x[i] - origins[i]) <= limit2 ? 0.0 : 1.0};    // NaN counts
    }
  };

  void Travel::start(int nodes)
  {
    if (answer == LOOKING) device.sums.fetch();
    answer = NEAR;
    count = nodes;
    held.reserve(count);
    device.copy_positions(held.data(), count);
  }

  void Travel::look(double distance)
  {
    answer = LOOKING;
    device.sums.start<Count>("peridem:travel", count,
                             TravelKernel{device.atoms(), held.data(), square(distance)},
                             [this](const Count &beyond) {
                               answer = beyond.value > 0 ? FAR : NEAR;
                             });
  }

  bool Travel::too_far()
  {
    if (answer == LOOKING) device.sums.fetch();
    return answer == FAR;
  }

}    // namespace PeriDEM
}    // namespace LAMMPS_NS
