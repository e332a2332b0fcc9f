// SPDX-License-Identifier: GPL-2.0-only

#ifdef COMPUTE_CLASS
// clang-format off
ComputeStyle(peridem/cost/atom,ComputePeridemCostAtom);
// clang-format on
#else

#ifndef LMP_COMPUTE_PERIDEM_COST_ATOM_H
#define LMP_COMPUTE_PERIDEM_COST_ATOM_H

#include "compute.h"

#include <vector>

namespace LAMMPS_NS {

class ComputePeridemCostAtom : public Compute {
 public:
  ComputePeridemCostAtom(class LAMMPS *, int, char **);
  void init() override {}
  void compute_peratom() override;
  double memory_usage() override { return double(cost.size()) * sizeof(double); }

 private:
  double per_bond, per_contact;
  std::vector<double> cost;
};

}    // namespace LAMMPS_NS

#endif
#endif
