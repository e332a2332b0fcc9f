// SPDX-License-Identifier: GPL-2.0-only

#ifdef COMPUTE_CLASS
// clang-format off
ComputeStyle(peridem/fragment/atom,ComputePeridemFragmentAtom);
// clang-format on
#else

#ifndef LMP_COMPUTE_PERIDEM_FRAGMENT_ATOM_H
#define LMP_COMPUTE_PERIDEM_FRAGMENT_ATOM_H

#include "compute_peridem.h"

namespace LAMMPS_NS {

class ComputePeridemFragmentAtom : public ComputePeridem {
 public:
  ComputePeridemFragmentAtom(class LAMMPS *, int, char **);
  void compute_peratom() override;
};

}    // namespace LAMMPS_NS

#endif
#endif
