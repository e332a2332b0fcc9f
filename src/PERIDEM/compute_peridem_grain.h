// SPDX-License-Identifier: GPL-2.0-only

#ifdef COMPUTE_CLASS
// clang-format off
ComputeStyle(peridem/grain,ComputePeridemGrain);
// clang-format on
#else

#ifndef LMP_COMPUTE_PERIDEM_GRAIN_H
#define LMP_COMPUTE_PERIDEM_GRAIN_H

#include "compute_peridem.h"

namespace LAMMPS_NS {

class ComputePeridemGrain : public ComputePeridem {
 public:
  ComputePeridemGrain(class LAMMPS *, int, char **);
  void compute_array() override;
};

}    // namespace LAMMPS_NS

#endif
#endif
