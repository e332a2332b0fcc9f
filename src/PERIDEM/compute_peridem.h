// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_COMPUTE_PERIDEM_H
#define LMP_COMPUTE_PERIDEM_H

#include "compute.h"

#include <functional>
#include <vector>

namespace LAMMPS_NS {

namespace PeriDEM {
  class Sample;
  struct Vec3;
}    // namespace PeriDEM

/// What the package's computes share: the sample, and the storage of their results. A global or local
/// array has a number of rows that is known only when the compute is invoked.
class ComputePeridem : public Compute {
 public:
  using Compute::Compute;
  void init() override {}
  int lock_length() override;
  void lock(class Fix *, bigint, bigint) override { locked = true; }
  void unlock(class Fix *) override { locked = false; }
  double memory_usage() override { return double(cells.size()) * sizeof(double); }

 protected:
  /// An error if no style of the package has made a sample.
  const PeriDEM::Sample &known_sample() const;
  /// Calls fill(i, its row) for each owned atom of the group. All numbers start as `blank`.
  void publish_per_atom(double blank, const std::function<void(int, double *)> &fill);
  /// Three numbers for each.
  static void append(std::vector<double> &table, std::initializer_list<PeriDEM::Vec3>);
  /// Makes these numbers the array, row after row.
  void publish(std::vector<double>);

 private:
  std::vector<double> cells;
  std::vector<double *> rows;
  bool locked = false;    // while a fix averages the array
};

}    // namespace LAMMPS_NS

#endif
