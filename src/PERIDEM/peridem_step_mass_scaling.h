// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_STEP_MASS_SCALING_H
#define LMP_PERIDEM_STEP_MASS_SCALING_H

#include "peridem_step_stability.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// Takes that share of the nodes which need the shortest step, and gives each just the mass to bear
  /// the step of the rest. Done again, it changes nothing. Returns what all ranks added.
  Sample::Amount scale_masses(LAMMPS *lmp, Sample &sample, const StableStep &step, double share);

  /// In a set-up that has changed masses: has LAMMPS's styles add up their groups' masses again.
  void renew_total_masses(LAMMPS *lmp);

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
