// SPDX-License-Identifier: GPL-2.0-only

// How far the nodes on a device have moved.

#ifndef LMP_PERIDEM_STEP_TRAVEL_KOKKOS_H
#define LMP_PERIDEM_STEP_TRAVEL_KOKKOS_H

#include "peridem_sample_nodes_kokkos.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// The positions of the first so many nodes, at some moment.
  class Travel {
   public:
    explicit Travel(DeviceNodes &known) : device(known) {}

    void start(int nodes);
    const Vec3 *origins() const { return held.data(); }

    /// Starts to look for a node that has moved farther than that.
    void look(double distance);
    /// The answer of the last look since start(). It waits, unless the answer has come with other sums.
    bool too_far();

   private:
    DeviceNodes &device;
    DeviceArray<Vec3> held;
    int count = 0;
    enum { NEAR, LOOKING, FAR } answer = NEAR;
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
