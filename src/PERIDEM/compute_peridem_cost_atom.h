// SPDX-License-Identifier: GPL-2.0-only

#ifdef COMPUTE_CLASS
// clang-format off
ComputeStyle(peridem/cost/atom,ComputePeridemCostAtom);
// clang-format on
#else

#ifndef LMP_COMPUTE_PERIDEM_COST_ATOM_H
#define LMP_COMPUTE_PERIDEM_COST_ATOM_H

#include "compute_peridem.h"

namespace LAMMPS_NS {

class ComputePeridemCostAtom : public ComputePeridem {
 public:
  ComputePeridemCostAtom(class LAMMPS *, int, char **);
  void compute_peratom() override;

 private:
  double per_bond, per_contact;
};

}    // namespace LAMMPS_NS

#endif
#endif
