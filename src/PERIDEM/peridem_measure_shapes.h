// SPDX-License-Identifier: GPL-2.0-only

// The sieve sizes of grains and fragments. No rank gathers the nodes of one, as it may be the whole sample.

#ifndef LMP_PERIDEM_MEASURE_SHAPES_H
#define LMP_PERIDEM_MEASURE_SHAPES_H

#include "peridem_measure_fragments.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  // These go by the reference positions, and have the same bits on any number of ranks. All ranks call them.

  /// For each of `grains`, which may lie on any ranks.
  std::vector<double> sieve_grains(const LAMMPS *lmp, const Nodes &nodes, const Space &space,
                                   const std::vector<Grain> &grains);
  /// For each of `fragments.here`.
  std::vector<double> sieve_fragments(const LAMMPS *lmp, const Nodes &nodes, const Space &space,
                                      const Fragments &fragments);

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
