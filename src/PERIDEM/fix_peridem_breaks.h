// SPDX-License-Identifier: GPL-2.0-only

#ifdef FIX_CLASS
// clang-format off
FixStyle(peridem/breaks,FixPeridemBreaks);
// clang-format on
#else

#ifndef LMP_FIX_PERIDEM_BREAKS_H
#define LMP_FIX_PERIDEM_BREAKS_H

#include "fix.h"

#include <memory>

namespace LAMMPS_NS {

namespace PeriDEM {
  class StepTable;
}    // namespace PeriDEM

class FixPeridemBreaks : public Fix {
 public:
  FixPeridemBreaks(class LAMMPS *, int, char **);
  ~FixPeridemBreaks() override;
  int setmask() override { return FixConst::END_OF_STEP; }
  void init() override;
  void setup(int) override;
  void end_of_step() override;

 private:
  std::unique_ptr<PeriDEM::StepTable> table;
  class ComputePeridemGrain *grains;

  std::string compute_id() const { return std::string(id) + "_grains"; }
  void ask_for_stresses() const;
};

}    // namespace LAMMPS_NS

#endif
#endif
