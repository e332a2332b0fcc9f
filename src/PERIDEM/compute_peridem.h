// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_COMPUTE_PERIDEM_H
#define LMP_COMPUTE_PERIDEM_H

#include "compute.h"

#include <vector>

namespace LAMMPS_NS {

/// A compute whose global or local array has a number of rows that is known only when it is invoked.
class ComputePeridem : public Compute {
 public:
  ComputePeridem(class LAMMPS *, int, char **);
  void init() override {}
  int lock_length() override;
  void lock(class Fix *, bigint, bigint) override { locked = true; }
  void unlock(class Fix *) override { locked = false; }
  double memory_usage() override { return double(cells.size()) * sizeof(double); }

 protected:
  /// Makes these numbers the array, row after row.
  void publish(std::vector<double>);

 private:
  std::vector<double> cells;
  std::vector<double *> rows;
  bool locked;    // while a fix averages the array
};

}    // namespace LAMMPS_NS

#endif
