// SPDX-License-Identifier: GPL-2.0-only

#ifdef COMPUTE_CLASS
// clang-format off
ComputeStyle(peridem/fragment/local,ComputePeridemFragmentLocal);
// clang-format on
#else

#ifndef LMP_COMPUTE_PERIDEM_FRAGMENT_LOCAL_H
#define LMP_COMPUTE_PERIDEM_FRAGMENT_LOCAL_H

#include "compute_peridem.h"

namespace LAMMPS_NS {

class ComputePeridemFragmentLocal : public ComputePeridem {
 public:
  ComputePeridemFragmentLocal(class LAMMPS *, int, char **);
  void compute_local() override;
};

}    // namespace LAMMPS_NS

#endif
#endif
