// SPDX-License-Identifier: GPL-2.0-only

#ifdef COMPUTE_CLASS
// clang-format off
ComputeStyle(peridem/damage/atom,ComputePeridemDamageAtom);
// clang-format on
#else

#ifndef LMP_COMPUTE_PERIDEM_DAMAGE_ATOM_H
#define LMP_COMPUTE_PERIDEM_DAMAGE_ATOM_H

#include "compute.h"

#include <vector>

namespace LAMMPS_NS {

class ComputePeridemDamageAtom : public Compute {
 public:
  ComputePeridemDamageAtom(class LAMMPS *, int, char **);
  void init() override {}
  void compute_peratom() override;
  double memory_usage() override;

 private:
  std::vector<double> damage;
};

}    // namespace LAMMPS_NS

#endif
#endif
