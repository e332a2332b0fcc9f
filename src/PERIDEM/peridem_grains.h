// SPDX-License-Identifier: GPL-2.0-only

// The grains as they were made, however many pieces they are in now.

#ifndef LMP_PERIDEM_GRAINS_H
#define LMP_PERIDEM_GRAINS_H

#include "peridem_nodes.h"

#include <map>

namespace LAMMPS_NS {
namespace PeriDEM {

  /// A table that every rank has whole, in the order of the molecule IDs. All ranks make it together.
  class Grains {
   public:
    struct Grain {
      tagint id;
      int batch;
      bool chosen;    ///< whether it has a node in the group
      double mass, volume;
      Vec3 centre;    ///< of mass; across a periodic boundary, that of the grain's nearest images
    };

    Grains(const LAMMPS *lmp, const Nodes &nodes, int groupbit);

    int size() const { return table.size(); }
    const Grain &operator[](int g) const { return table[g]; }

    /// The grain of an owned node, or of a ghost while the ghosts are current.
    int of(int i) const;

   private:
    const Atom &atom;
    const Nodes &nodes;
    std::vector<Grain> table;

    Grain alone(int i) const;
  };

  struct GrainContact {
    int a, b;           ///< in the table of grains, and a is the lower
    Vec3 force;         ///< on a
    double touching;    ///< pairs of nodes
  };

  /// What contacts between nodes add up to between grains.
  class GrainContacts {
   public:
    /// The grains may come in either order.
    void add(const GrainContact &part);
    /// The sums over all ranks, each on one of them. All ranks call it.
    std::vector<GrainContact> totals(MPI_Comm world) const;

   private:
    std::map<std::pair<int, int>, GrainContact> sums;

    std::vector<GrainContact> list() const;
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
