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
  double interval = 10;

  // By the wall clock
  bigint begin_step = -1, last_step = 0;
  double began = 0, last_time = 0;
};

}    // namespace LAMMPS_NS

#endif
#endif
