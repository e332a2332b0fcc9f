// SPDX-License-Identifier: GPL-2.0-only

#ifdef COMPUTE_CLASS
// clang-format off
ComputeStyle(peridem/grain,ComputePeridemGrain);
// clang-format on
#else

#ifndef LMP_COMPUTE_PERIDEM_GRAIN_H
#define LMP_COMPUTE_PERIDEM_GRAIN_H

#include "compute_peridem.h"

#include <array>

namespace LAMMPS_NS {

class ComputePeridemGrain : public ComputePeridem {
 public:
  ComputePeridemGrain(class LAMMPS *, int, char **);
  void compute_array() override;
  void compute_local() override;

  struct Row {
    enum { FRAGMENTS = 1, LARGEST = 2, MEAN_STRESS = 4, DIAMETER = 14, COLUMNS = 15 };
    std::array<bigint, 2> key;
    double cells[COLUMNS];
    double second;    ///< the share of the mass in the second largest fragment
  };
  /// Each grain's is on one rank, in the order of the keys. All ranks call it.
  std::vector<Row> own_rows();

 private:
  void publish_rows(const std::vector<Row> &);
};

}    // namespace LAMMPS_NS

#endif
#endif
