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

namespace PeriDEM {
  class Grading;
}

class ComputePeridemBreakage : public ComputePeridem {
 public:
  ComputePeridemBreakage(class LAMMPS *, int, char **);
  void compute_vector() override;
  void compute_array() override;

 private:
  enum { FRAGMENTS, BREAKAGE, D10, D50, D90, SINGLE_NODES, EINAV, DIMENSION, COUNT };
  double summary[COUNT];
  double cutoff, ultimate, resolution;
  std::vector<double> sieves;
  bool by_sieve;

  PeriDEM::Grading measure(bool fill_vector);
};

}    // namespace LAMMPS_NS

#endif
#endif
