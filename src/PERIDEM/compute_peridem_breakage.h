// SPDX-License-Identifier: GPL-2.0-only

#ifdef COMPUTE_CLASS
// clang-format off
ComputeStyle(peridem/breakage,ComputePeridemBreakage);
// clang-format on
#else

#ifndef LMP_COMPUTE_PERIDEM_BREAKAGE_H
#define LMP_COMPUTE_PERIDEM_BREAKAGE_H

#include "compute_peridem.h"

namespace LAMMPS_NS {

class ComputePeridemBreakage : public ComputePeridem {
 public:
  ComputePeridemBreakage(class LAMMPS *, int, char **);
  void compute_vector() override { compute_array(); }
  void compute_array() override;

 private:
  enum { FRAGMENTS, BREAKAGE, D10, D50, D90, SINGLE_NODES, EINAV, DIMENSION, COUNT };
  double summary[COUNT];
  double cutoff, ultimate;
  std::vector<double> sieves;
};

}    // namespace LAMMPS_NS

#endif
#endif
