// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_WALL_MESH_CACHE_H
#define LMP_PERIDEM_WALL_MESH_CACHE_H

#include "peridem_util_tuning.h"
#include "peridem_wall_mesh.h"

#include <utility>

namespace LAMMPS_NS {
namespace PeriDEM {

  /// Spares the search of a mesh's tree for nodes that have hardly moved since their last.
  ///
  /// It keeps what was found around a point, for each atom index. That holds for whichever node is near
  /// that point, so no exchange or sorting of atoms can make it wrong. Threads may share out the indices.
  class MeshCache {
   public:
    /// No node is pushed from beyond `reach`, and none is asked about a range beyond `horizon`.
    MeshCache(const Mesh &surface, double reach, double horizon) :
        mesh(surface), margin(reach / 8), listed(reach + 1.01 * margin), farthest(4 * horizon)
    {
    }

    void grow(std::size_t nodes)
    {
      if (nodes > spots.size()) spots.resize(nodes);
    }

    /// False only if p is farther than that from the mesh.
    bool may_be_within(int i, const Vec3 &p, double range)
    {
      if (!mesh.bounds.near(p, range + margin)) return false;
      Spot &spot = spots[i];
      const double moved = norm2(p - spot.point), room = spot.clearance - range - 0.01 * margin;
      if (room > 0 && moved < square(room)) return false;
      prefetch(spot.facets.data());
      if (moved < square(margin)) return true;
      renew(spot, p);
      return spot.clearance - range - 0.01 * margin <= 0;
    }

    /// As find_places(), within the reach.
    int places(int i, const Vec3 &p, double range, HalfSpace *found)
    {
      if (!may_be_within(i, p, range)) return 0;
      const Spot &spot = spots[i];
      return find_places(mesh.facets.data(),
                         Listed{spot, range + norm(p - spot.point) + 0.01 * margin}, p, range,
                         found);
    }

   private:
    struct Spot {
      Vec3 point{HUGE_VAL, 0, 0};
      double clearance = 0;                         // the mesh is no nearer
      std::vector<std::pair<float, int>> facets;    // all within `listed`, by their distance
    };

    struct Listed {
      const Spot &spot;
      double range;

      template <class Visit> void operator()(Visit visit) const
      {
        for (const auto &facet : spot.facets) {
          if (facet.first > range) return;
          visit(facet.second);
        }
      }
    };

    const Mesh &mesh;
    double margin, listed, farthest;
    std::vector<Spot> spots;

    void renew(Spot &spot, const Vec3 &p) const
    {
      const bool was_near = !spot.facets.empty();
      spot.point = p;
      spot.facets.clear();
      spot.clearance = was_near ? 0 : mesh.distance(p, farthest);
      if (spot.clearance >= listed) return;

      double nearest = square(listed);
      FacetsAround{mesh.view(), p, listed}([&](int t) {
        const double squared = norm2(mesh.facets[t].offset_to(p));
        if (squared < square(listed)) spot.facets.emplace_back(std::sqrt(squared), t);
        nearest = smaller(nearest, squared);
      });
      std::sort(spot.facets.begin(), spot.facets.end());
      spot.clearance = std::sqrt(nearest);
    }
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
