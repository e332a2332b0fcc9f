// SPDX-License-Identifier: GPL-2.0-only

// The grains as they were made, however many pieces they are in now.

#ifndef LMP_PERIDEM_MEASURE_GRAINS_H
#define LMP_PERIDEM_MEASURE_GRAINS_H

#include "peridem_sample_nodes.h"
#include "peridem_util_directory.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// The molecule ID, and the batch.
  using GrainKey = Key<2>;

  /// Of an owned node, or of a ghost while the ghosts are current.
  GrainKey grain_key(const Atom &atom, const Nodes &nodes, int i);

  struct Grain {
    GrainKey key;
    bool chosen;    ///< whether it has a node in the group
    double mass, volume;
    Vec3 centre;    ///< of mass; across a periodic boundary, that of the grain's nearest images
  };

  struct JoinGrains {
    Period period;
    void operator()(Grain &whole, const Grain &part) const;
  };

  using Grains = Directory<Grain, JoinGrains>;

  /// All ranks call it.
  Grains find_grains(const LAMMPS *lmp, const Nodes &nodes, int groupbit);

  /// What contacts between nodes add up to between two grains.
  struct GrainContact {
    Key<4> key;
    Vec3 force;         ///< on the first grain, which has the lower key
    double touching;    ///< pairs of nodes

    /// For a pair of nodes. The grains may come in either order.
    static GrainContact of(const GrainKey &a, const GrainKey &b, const Vec3 &force_on_a);
    GrainKey first() const { return {{key[0], key[1]}}; }
    GrainKey second() const { return {{key[2], key[3]}}; }
    void join(const GrainContact &part);
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
