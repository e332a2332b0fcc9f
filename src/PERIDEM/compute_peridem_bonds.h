// SPDX-License-Identifier: GPL-2.0-only

#ifdef COMPUTE_CLASS
// clang-format off
ComputeStyle(peridem/bonds,ComputePeridemBonds);
// clang-format on
#else

#ifndef LMP_COMPUTE_PERIDEM_BONDS_H
#define LMP_COMPUTE_PERIDEM_BONDS_H

#include "compute_peridem.h"

namespace LAMMPS_NS {

class ComputePeridemBonds : public ComputePeridem {
 public:
  ComputePeridemBonds(class LAMMPS *, int, char **);
  void compute_vector() override;

 private:
  double counts[3];
};

}    // namespace LAMMPS_NS

#endif
#endif
