// SPDX-License-Identifier: GPL-2.0-only

// The sieve sizes and the moments of grains and fragments. No rank gathers the nodes of one, as it may be
// the whole sample.

#ifndef LMP_PERIDEM_MEASURE_SHAPES_H
#define LMP_PERIDEM_MEASURE_SHAPES_H

#include "peridem_measure_fragments.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// A fragment as it stands now.
  struct FragmentBody {
    Key<1> key;
    GrainKey grain;
    int type;    ///< of the node that gives the label
    double mass;
    Vec3 centre;    ///< in the box, along periodic axes
    SymmetricTensor
        moments;    ///< of the mass about the centre, with each node as a cube or a square

    void join(const FragmentBody &part);
  };

  /// From each owned node's label. All ranks call it.
  Directory<FragmentBody> find_bodies(const LAMMPS *lmp, const Nodes &nodes, const Space &space,
                                      const std::vector<tagint> &labels);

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
