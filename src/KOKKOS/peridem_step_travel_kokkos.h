// SPDX-License-Identifier: GPL-2.0-only

// How far the nodes on a device have moved, and which of LAMMPS's reneighborings can be left out.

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

  /// LAMMPS reneighbors on the host, and copies all atoms there and back. On one rank in a fixed box that is
  /// not periodic, it then finds nothing to move, and the device lists its contacts by itself. So this class
  /// makes LAMMPS's check of the distances, and lets only those reneighborings happen that have a job to do.
  class Reneighborings : protected Pointers {
   public:
    Reneighborings(LAMMPS *lammps, DeviceNodes &known) :
        Pointers(lammps), device(known), travel(known)
    {
    }

    /// After each reneighboring that happens.
    void refresh();
    /// As Backend::needs_reneighboring().
    bool needed(double fastest);

   private:
    DeviceNodes &device;
    Travel travel;
    bool screening = false;

    bool can_be_left_out() const;
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
