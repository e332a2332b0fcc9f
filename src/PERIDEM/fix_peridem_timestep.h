// SPDX-License-Identifier: GPL-2.0-only

#ifdef FIX_CLASS
// clang-format off
FixStyle(peridem/timestep,FixPeridemTimestep);
// clang-format on
#else

#ifndef LMP_FIX_PERIDEM_TIMESTEP_H
#define LMP_FIX_PERIDEM_TIMESTEP_H

#include "fix.h"
#include "peridem_interaction.h"

namespace LAMMPS_NS {

class FixPeridemTimestep : public Fix, public PeriDEM::StepSetter {
 public:
  FixPeridemTimestep(class LAMMPS *, int, char **);
  void post_constructor() override;
  int setmask() override;
  double compute_scalar() override;
  void set_step(double) override;

 private:
  double safety, stable;    // the time step is their product
};

}    // namespace LAMMPS_NS

#endif
#endif
