// SPDX-License-Identifier: GPL-2.0-only

// Where a point touches a surface of triangles. Nothing here needs to know which triangles are
// neighbors, so cracks, overlaps and triangles that face either way do no harm.

#ifndef LMP_PERIDEM_WALL_MESH_GEOMETRY_H
#define LMP_PERIDEM_WALL_MESH_GEOMETRY_H

#include "peridem_util_box_tree.h"
#include "peridem_wall_ball_geometry.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  struct Facet {
    Vec3 corner[3];
    Vec3 normal;    ///< of unit length, by the right-hand rule

    /// To p, from the facet's nearest point.
    PERIDEM_INLINE Vec3 offset_to(const Vec3 &p) const
    {
      Vec3 offset = dot(p - corner[0], normal) * normal;
      double nearest = HUGE_VAL;
      for (int k = 0; k < 3; ++k) {
        const Vec3 edge = corner[k == 2 ? 0 : k + 1] - corner[k], to = p - corner[k];
        if (dot(cross(edge, to), normal) >= 0) continue;
        const Vec3 from_edge = to - smaller(1, larger(0, dot(to, edge) / norm2(edge))) * edge;
        if (norm2(from_edge) >= nearest) continue;
        nearest = norm2(from_edge);
        offset = from_edge;
      }
      return offset;
    }
  };

  /// A mesh's arrays, on the host or on a device.
  struct MeshView {
    const Facet *facets;
    const Branch *branches;    ///< null for no mesh
  };

  /// All facets within a range of a point, and some others. The margin is for rounding.
  struct FacetsAround {
    MeshView mesh;
    Vec3 point;
    double range;

    template <class Visit> PERIDEM_INLINE void operator()(Visit visit) const
    {
      const Vec3 p = point;
      const double limit = square(1.001 * range);
      const auto in_range = [p, limit](const Branch &branch) {
        return branch.squared_distance(p) < limit;
      };
      search_tree(mesh.branches, in_range, visit);
    }
  };

  /// For one node and one mesh.
  constexpr int MOST_PLACES = 4;
  /// Normals with a higher cosine, within 26 degrees, belong to one place. Otherwise a curved surface
  /// would push twice wherever two of its facets meet.
  constexpr double SAME_PLACE = 0.9;

  /// Whether a point of a surface, at that offset from a node, is no separate place from a nearer one: it
  /// lies behind that place's plane, or faces its way.
  PERIDEM_INLINE bool is_part_of(const HalfSpace &place, const Vec3 &offset, double slack)
  {
    const double depth = dot(offset, place.normal);
    return depth >= place.distance - slack || depth > SAME_PLACE * norm(offset);
  }

  /// Over a wall's range, the distance by which files in single precision may miss a plane.
  constexpr double MESH_SLACK = 1e-3;

  /// A facet's nearest point to a node.
  struct Foot {
    double squared;    ///< the distance
    int facet;
    Vec3 offset;    ///< to the node

    PERIDEM_INLINE bool before(const Foot &other) const
    {
      return squared < other.squared || (squared == other.squared && facet < other.facet);
    }
  };

  /// The feet within a range of a point. They are seldom many, and are then worked out only once.
  /// candidates(visit) calls visit(number) for each facet within the range, and maybe for others.
  template <class Candidates> class Feet {
   public:
    PERIDEM_INLINE Feet(const Facet *all, const Candidates &near, const Vec3 &p, double range) :
        facets(all), candidates(near), point(p), limit(square(range))
    {
      work_out([this](const Foot &foot) {
        if (count < ROOM) kept[count] = foot;
        ++count;
      });
    }

    template <class Visit> PERIDEM_INLINE void for_each(Visit visit) const
    {
      if (count > ROOM) return work_out(visit);
      for (int k = 0; k < count; ++k) visit(kept[k]);
    }

    /// Whether the surface comes nearer to the point right beside that foot.
    PERIDEM_INLINE bool is_on_a_slope(const Foot &own, double slack) const
    {
      bool found = false;
      for_each([&](const Foot &foot) {
        found = found ||
            (foot.squared < (1 - 1e-6) * own.squared &&
             norm2(facets[foot.facet].offset_to(point - own.offset)) < square(slack));
      });
      return found;
    }

   private:
    static constexpr int ROOM = 8;
    const Facet *facets;
    const Candidates &candidates;
    Vec3 point;
    double limit;
    int count = 0;
    Foot kept[ROOM];

    template <class Visit> PERIDEM_INLINE void work_out(Visit visit) const
    {
      candidates([&](int t) {
        const Vec3 offset = facets[t].offset_to(point);
        if (norm2(offset) < limit) visit(Foot{norm2(offset), t, offset});
      });
    }
  };

  /// The tangent planes at the separate places within a range of p, the nearest first. Returns their number.
  ///
  /// A place is a local minimum of the distance that is neither behind a nearer one's plane nor faces its
  /// way. Candidates beyond the range, and the order of all, change nothing.
  template <class Candidates>
  PERIDEM_INLINE int find_places(const Facet *facets, const Candidates &candidates, const Vec3 &p,
                                 double range, HalfSpace *places)
  {
    const Feet<Candidates> feet(facets, candidates, p, range);
    const double slack = MESH_SLACK * range;
    Foot last{-1, -1, {0, 0, 0}};
    int count = 0;
    for (int left = 2; left > 1 && count < MOST_PLACES;) {
      Foot next{HUGE_VAL, -1, {0, 0, 0}};
      left = 0;
      feet.for_each([&](const Foot &foot) {
        if (!last.before(foot)) return;
        for (int k = 0; k < count; ++k)
          if (is_part_of(places[k], foot.offset, slack)) return;
        ++left;
        if (foot.before(next)) next = foot;
      });
      if (left == 0) break;
      last = next;
      if (count > 0 && feet.is_on_a_slope(next, slack)) continue;
      const double distance = std::sqrt(next.squared);
      places[count++] = {distance > 0 ? (1 / distance) * next.offset : facets[next.facet].normal,
                         distance};
    }
    return count;
  }

  /// A normal to about two degrees, as a positive number. A place is known again by it.
  struct Facing {
    static constexpr int BITS = 18;

    static PERIDEM_INLINE int of(const Vec3 &normal)
    {
      return int(31 * normal.x + 32.5) << 12 | int(31 * normal.y + 32.5) << 6 |
          int(31 * normal.z + 32.5);
    }

    static PERIDEM_INLINE Vec3 normal(int code)
    {
      return unit({(code >> 12) - 32.0, (code >> 6 & 63) - 32.0, (code & 63) - 32.0});
    }
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
