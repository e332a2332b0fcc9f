// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_step_travel_kokkos.h"

#include "neighbor.h"
#include "peridem_util_compat.h"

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

  /// Counts the nodes that LAMMPS would lose, and those so fast that the host has to look at them.
  struct RunawayKernel {
    DeviceAtoms atoms;
    Vec3 lo, hi;
    double speed2;

    KOKKOS_INLINE_FUNCTION Count operator()(int i) const
    {
      const Vec3 x = atoms.x[i];
      bool calm = norm2(atoms.v[i]) <= speed2;
      for (int axis = 0; axis < 3; ++axis) calm = calm && x[axis] >= lo[axis] && x[axis] < hi[axis];
      return {calm ? 0.0 : 1.0};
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

  // Any other fix may have work to do at a reneighboring, or may change what one takes note of. So does the
  // compute of the nodes' costs.
  bool Reneighborings::can_be_left_out() const
  {
    const Patterns indifferent = {"^PERIDEM/", "^peridem/", "^wall/peridem", "^property/atom",
                                  "^nve",      "^gravity",  "^viscous",      "^addforce",
                                  "^setforce", "^aveforce", "^enforce2d",    "^ave/",
                                  "^print",    "^halt",     "^STORE",        "^store/"};
    for (int k = 0; k < modify->nfix; ++k)
      if (!is_among(modify->fix[k], indifferent)) return false;
    const bool plain_box = !device.host.period().any() && !domain->box_change && !domain->triclinic;
    const bool plain_check =
        neighbor->dist_check && !neighbor->includegroup && !reneighboring_is_delayed(neighbor);
    return comm->nprocs == 1 && plain_box && plain_check && neighbor->nlist == 0 &&
        !has_compute_of_style(modify, "peridem/cost/atom");
  }

  void Reneighborings::refresh()
  {
    screening = can_be_left_out();
    if (screening) travel.start(atom->nlocal);
  }

  // A node that has left the box is lost in the very step in which the plain styles lose it.
  bool Reneighborings::needed(double fastest)
  {
    if (!screening) return false;

    // LAMMPS adds 1 to this count of steps, and makes no check of its own while that is below the delay.
    neighbor->ago = -2;
    travel.look(neighbor->skin / 2);
    if (!travel.too_far()) return false;

    bool runaway = false;
    const double speed = smaller(fastest, neighbor->skin / 2 / update->dt);
    device.sums.start<Count>(
        "peridem:runaways", atom->nlocal,
        RunawayKernel{device.atoms(), row(domain->boxlo, 0), row(domain->boxhi, 0), square(speed)},
        [&runaway](const Count &found) {
          runaway = found.value > 0;
        });
    travel.start(atom->nlocal);
    device.sums.fetch();
    return runaway;
  }

}    // namespace PeriDEM
}    // namespace LAMMPS_NS
