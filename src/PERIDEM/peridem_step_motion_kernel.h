// SPDX-License-Identifier: GPL-2.0-only

// The steps of velocity Verlet, over whole arrays. They round as fix nve does.

#ifndef LMP_PERIDEM_STEP_MOTION_KERNEL_H
#define LMP_PERIDEM_STEP_MOTION_KERNEL_H

namespace LAMMPS_NS {
namespace PeriDEM {

  struct Movers {
    double *x, *v;
    const double *f, *mass;
    int count;
  };

  /// Adds that many times f / mass to each velocity.
  void kick(const Movers &nodes, double impulse);
  /// The earlier kick, unless it is 0, then the other, and then the move for that long.
  void kick_and_move(const Movers &nodes, double earlier, double impulse, double duration);

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
