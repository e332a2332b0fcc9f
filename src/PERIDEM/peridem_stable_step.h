// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_STABLE_STEP_H
#define LMP_PERIDEM_STABLE_STEP_H

namespace LAMMPS_NS {
class FixPeridemState;
class LAMMPS;

namespace PeriDEM {

  /// A time step that is stable from the intact sample to densely packed rubble, or HUGE_VAL if
  /// nothing has any stiffness. It depends on the reference state and the coefficients alone, so it
  /// is the same at every set-up. All ranks call it.
  double stable_step(LAMMPS *lmp, const FixPeridemState &state);

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
