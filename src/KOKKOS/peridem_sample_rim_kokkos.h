// SPDX-License-Identifier: GPL-2.0-only

// The atoms that LAMMPS's exchange needs on the host, when the others stay on a device.
//
// The *rim* is the part of a rank's box from which it sends ghosts. The host gets the positions and velocities
// of the nodes in the rim, of those that depart, and of the last ones in memory, with which LAMMPS fills the gaps.
// The host sees all other nodes at one point that is clear of the rim, so LAMMPS neither moves them nor sends them.

#ifndef LMP_PERIDEM_SAMPLE_RIM_KOKKOS_H
#define LMP_PERIDEM_SAMPLE_RIM_KOKKOS_H

#include "peridem_sample_nodes_kokkos.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  class Rim : protected Pointers {
   public:
    Rim(LAMMPS *lammps, DeviceNodes &known) : Pointers(lammps), device(known) {}

    /// Numbers of owned nodes. A node within rounding of a boundary counts as beyond it.
    struct Census {
      double in_rim, departing, too_fast;
    };
    /// Once the ranks' boxes are up to date.
    Census take_census(double fastest);

    /// Gives the host its nodes, as fractions if the box is triclinic, and begins the turnover. The nodes from
    /// that index on are not to be settled.
    void lend(int first_unsettled);
    /// After LAMMPS has made the ghosts. The forces are then zero.
    void take_back();

    // What passes between the two sides, for one node
    struct Motion {
      Vec3 x, v;
    };
    struct Lent {
      Motion motion;
      int index, departing;
    };
    struct Returned {
      Motion motion;
      double mass;
      tagint id;
      int type, mask;
    };
    /// Only owned nodes need these.
    struct Sphere {
      Vec3 omega;
      double radius;
    };

   private:
    DeviceNodes &device;
    Vec3 middle{};    // of the part that the rim surrounds, in fractions of the whole box
    DeviceArray<char> zones;
    DeviceArray<Motion> held;
    DevicePicker<Lent> picker;
    DeviceArray<Returned> returned;
    DeviceArray<Sphere> spheres;
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
