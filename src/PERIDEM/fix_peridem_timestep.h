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

#include <map>

namespace LAMMPS_NS {

class FixPeridemTimestep : public Fix, public PeriDEM::StepSetter {
 public:
  FixPeridemTimestep(class LAMMPS *, int, char **);
  void post_constructor() override;
  int setmask() override;
  void init() override;
  void post_neighbor() override;
  double compute_scalar() override;
  void set_step(double) override;

 private:
  double safety, stable;    // the time step is their product
  bool warned;              // in this run, that another fix holds the step

  /// For each fix pour: the time step that it counts with, and the step of its next insertion.
  struct Pace {
    double step = 0;
    bigint next = -1;
  };
  std::map<int, Pace> paces;

  const Fix *holder() const;
  void change_to(double);
  void pace_pours(double);
};

}    // namespace LAMMPS_NS

#endif
#endif
