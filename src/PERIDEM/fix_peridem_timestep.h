// SPDX-License-Identifier: GPL-2.0-only

#ifdef FIX_CLASS
// clang-format off
FixStyle(peridem/timestep,FixPeridemTimestep);
// clang-format on
#else

#ifndef LMP_FIX_PERIDEM_TIMESTEP_H
#define LMP_FIX_PERIDEM_TIMESTEP_H

#include "fix.h"
#include "peridem_step_interaction.h"

#include <memory>

namespace LAMMPS_NS {

namespace PeriDEM {
  class Deadline;
  class Record;
  class StepChange;
}    // namespace PeriDEM

class FixPeridemTimestep : public Fix, public PeriDEM::StepSetter {
 public:
  FixPeridemTimestep(class LAMMPS *, int, char **);
  ~FixPeridemTimestep() override;
  void post_constructor() override;
  int setmask() override;
  void init() override;
  void setup(int) override;
  void post_neighbor() override;
  void end_of_step() override;
  void post_run() override;
  double compute_scalar() override { return stable; }
  double compute_vector(int) override { return added_mass; }
  void write_restart(FILE *) override;
  void restart(char *) override;
  double set_step(const PeriDEM::StableStep &) override;

  /// Until the keyword of that name ends the run, at the present time step; or HUGE_VAL.
  double steps_left() const;

 private:
  double safety, stable;    // the time step is their product
  int interval;             // between renewals, or 0
  double scaled_share;      // of the nodes
  double added_mass;
  bool warned;    // in this run, that another fix holds the step

  /// The last renewal, which holds for as long as the bound for rubble is the same.
  struct Renewal {
    bigint step = -1;
    double stable = 0, rubble = 0;
    double step_before = 0;
  };
  Renewal renewal;

  class FixPeridemState *state;
  const std::unique_ptr<PeriDEM::StepChange> change;
  std::unique_ptr<PeriDEM::Deadline> deadline;

  void scale_masses(const PeriDEM::StableStep &);
  void renew();
  void transfer(PeriDEM::Record &);
};

}    // namespace LAMMPS_NS

#endif
#endif
