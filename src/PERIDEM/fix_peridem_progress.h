// SPDX-License-Identifier: GPL-2.0-only

#ifdef FIX_CLASS
// clang-format off
FixStyle(peridem/progress,FixPeridemProgress);
// clang-format on
#else

#ifndef LMP_FIX_PERIDEM_PROGRESS_H
#define LMP_FIX_PERIDEM_PROGRESS_H

#include "fix.h"

namespace LAMMPS_NS {

class FixPeridemProgress : public Fix {
 public:
  FixPeridemProgress(class LAMMPS *, int, char **);
  int setmask() override;
  void setup(int) override;
  void end_of_step() override;

 private:
  double interval;    // seconds between lines

  // By the wall clock
  bigint begin_step, last_step;
  double began, last_time;
};

}    // namespace LAMMPS_NS

#endif
#endif
