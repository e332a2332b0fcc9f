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
  void compute_local() override;

 private:
  struct Row;
  /// Each grain's is on one rank.
  std::vector<Row> own_rows();
  void publish_rows(const std::vector<Row> &);
};

}    // namespace LAMMPS_NS

#endif
#endif
