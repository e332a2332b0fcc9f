// SPDX-License-Identifier: GPL-2.0-only

#ifdef COMPUTE_CLASS
// clang-format off
ComputeStyle(peridem/flaw/atom,ComputePeridemFlawAtom);
// clang-format on
#else

#ifndef LMP_COMPUTE_PERIDEM_FLAW_ATOM_H
#define LMP_COMPUTE_PERIDEM_FLAW_ATOM_H

#include "compute.h"

#include <vector>

namespace LAMMPS_NS {

class ComputePeridemFlawAtom : public Compute {
 public:
  ComputePeridemFlawAtom(class LAMMPS *, int, char **);
  void init() override {}
  void compute_peratom() override;
  double memory_usage() override;

 private:
  std::vector<double> labels;
  std::vector<double *> rows;
};

}    // namespace LAMMPS_NS

#endif
#endif
