// SPDX-License-Identifier: GPL-2.0-only

#ifdef COMPUTE_CLASS
// clang-format off
ComputeStyle(peridem/flaw/atom,ComputePeridemFlawAtom);
// clang-format on
#else

#ifndef LMP_COMPUTE_PERIDEM_FLAW_ATOM_H
#define LMP_COMPUTE_PERIDEM_FLAW_ATOM_H

#include "compute_peridem.h"

namespace LAMMPS_NS {

class ComputePeridemFlawAtom : public ComputePeridem {
 public:
  ComputePeridemFlawAtom(class LAMMPS *, int, char **);
  void compute_peratom() override;
};

}    // namespace LAMMPS_NS

#endif
#endif
