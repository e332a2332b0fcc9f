// SPDX-License-Identifier: GPL-2.0-only

#ifdef COMPUTE_CLASS
// clang-format off
ComputeStyle(peridem/fragment/atom,ComputePeridemFragmentAtom);
// clang-format on
#else

#ifndef LMP_COMPUTE_PERIDEM_FRAGMENT_ATOM_H
#define LMP_COMPUTE_PERIDEM_FRAGMENT_ATOM_H

#include "compute.h"

#include <vector>

namespace LAMMPS_NS {

class ComputePeridemFragmentAtom : public Compute {
 public:
  ComputePeridemFragmentAtom(class LAMMPS *, int, char **);
  void init() override {}
  void compute_peratom() override;
  double memory_usage() override { return double(labels.size()) * sizeof(double); }

 private:
  std::vector<double> labels;
};

}    // namespace LAMMPS_NS

#endif
#endif
