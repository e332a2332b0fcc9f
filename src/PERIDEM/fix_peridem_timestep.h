// SPDX-License-Identifier: GPL-2.0-only

#ifdef FIX_CLASS
// clang-format off
FixStyle(peridem/timestep,FixPeridemTimestep);
// clang-format on
#else

#ifndef LMP_FIX_PERIDEM_TIMESTEP_H
#define LMP_FIX_PERIDEM_TIMESTEP_H

#include "fix.h"

namespace LAMMPS_NS {

class FixPeridemTimestep : public Fix {
 public:
  FixPeridemTimestep(class LAMMPS *, int, char **);
  void post_constructor() override;
  int setmask() override;
  double compute_scalar() override;

  /// The internal fix calls it once the bonds exist, and before any force is evaluated.
  void set_step(double stable_step);

 private:
  double safety, stable;    // the time step is their product
};

}    // namespace LAMMPS_NS

#endif
#endif
