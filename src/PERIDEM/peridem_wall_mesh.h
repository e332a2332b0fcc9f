// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_WALL_MESH_H
#define LMP_PERIDEM_WALL_MESH_H

#include "peridem_wall_mesh_geometry.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// A rigid surface of triangles, in its own frame, with a tree of boxes over them.
  class Mesh {
   public:
    /// Three corners for each triangle. Those with no area are left out, which may leave no facets.
    explicit Mesh(const std::vector<Vec3> &corners);

    std::vector<Facet> facets;
    std::vector<Branch> branches;
    Bounds bounds;
    std::uint64_t mark = 0;    ///< a hash of the corners

    // For drawing: each point once, and three of their numbers for each triangle
    std::vector<Vec3> points;
    std::vector<int> triangles;

    MeshView view() const { return {facets.data(), branches.data()}; }

    /// To p, from the nearest point of the surface. It is infinite if there is none within the limit.
    Vec3 offset_to(const Vec3 &p, double limit) const;
    /// The distance to the nearest point of the surface, or `limit` if that is less.
    double distance(const Vec3 &p, double limit) const
    {
      return smaller(norm(offset_to(p, limit)), limit);
    }
    /// Whether the segment from a to b passes through the surface.
    bool is_between(const Vec3 &a, const Vec3 &b) const { return crossings(a, b, false) > 0; }
    /// Whether p is within an odd number of its closed parts.
    bool encloses(const Vec3 &p) const;
    /// The closed parts' volume. It is positive if their facets face outwards, as those of a solid do.
    double enclosed_volume() const;

    Vec3 centroid() const;
    /// The normal's mean over the area. It has unit length only if the surface is flat.
    Vec3 mean_normal() const;
    /// The largest distance from an axis.
    double radius_about(const Vec3 &point, const Vec3 &axis) const;

   private:
    std::vector<char> closed;    // for each facet, whether its connected part has no rim
    double total_area = 0;

    void weld(const std::vector<Vec3> &corners);
    std::vector<char> find_closed() const;
    int crossings(const Vec3 &a, const Vec3 &b, bool closed_only) const;
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
