// SPDX-License-Identifier: GPL-2.0-only

// The part of the unit ball, or the unit disc, that lies inside up to three walls at once.

#ifndef LMP_PERIDEM_WALL_BALL_GEOMETRY_H
#define LMP_PERIDEM_WALL_BALL_GEOMETRY_H

#include "peridem_util_math.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// A wall as the ball's centre sees it: the points y with normal . y < -distance.
  struct HalfSpace {
    Vec3 normal;
    double distance;
  };

  /// The part's measure, and its first moment as -(sum of moment[w] times the normal of wall w).
  ///
  /// y is the gradient of (y^2 - 1) / 2, which vanishes on the sphere. So the first moment is an
  /// integral over the flat faces alone, and moment[w] is that of (1 - y^2) / 2 over face w.
  struct BallPart {
    double measure;
    double moment[3];
  };

  namespace Geometry {

    /// Below this sine, two planes or lines count as parallel.
    constexpr double PARALLEL = 1e-9;

    /// The points p of a plane with (ex, ey) . p > offset.
    struct HalfPlane {
      double ex, ey, offset;
    };

    /// The stretch of a half-plane's boundary that bounds a region, measured from its point nearest
    /// to the origin. It is empty unless from < to.
    struct Edge {
      double from, to;
    };

    /// Whether a boundary that is parallel to another lies on that one's inner side. Where the two
    /// coincide and face the same way, only the first counts.
    PERIDEM_INLINE bool survives_parallel(double cosine, double offset, double other_offset,
                                          bool is_first)
    {
      const double depth = (cosine > 0 ? offset : -offset) - other_offset;
      return depth > 0 || (depth == 0 && cosine > 0 && is_first);
    }

    /// Edge k of the region common to a disc around the origin and some half-planes.
    PERIDEM_INLINE Edge clip_edge(double radius2, const HalfPlane *sides, int count, int k)
    {
      const HalfPlane &side = sides[k];
      const double half_chord = std::sqrt(larger(0, radius2 - square(side.offset)));
      Edge edge{-half_chord, half_chord};
      for (int l = 0; l < count; ++l) {
        if (l == k) continue;
        const HalfPlane &other = sides[l];
        const double cosine = side.ex * other.ex + side.ey * other.ey;
        const double sine = side.ex * other.ey - side.ey * other.ex;
        if (std::fabs(sine) < PARALLEL) {
          if (!survives_parallel(cosine, side.offset, other.offset, k < l)) return {0, 0};
        } else {
          const double crossing = (other.offset - cosine * side.offset) / sine;
          if (sine > 0)
            edge.from = larger(edge.from, crossing);
          else
            edge.to = smaller(edge.to, crossing);
        }
      }
      return edge;
    }

    struct FaceIntegrals {
      double area;
      double polar_moment;
      double solid_angle;    ///< from the ball's centre, which is `height` above the origin
    };

    /// Integrates over such a region. It is a fan from the origin: a signed triangle on each edge,
    /// and sectors over the angle that the edges leave.
    PERIDEM_INLINE FaceIntegrals integrate_face(double height, const HalfPlane *sides, int count)
    {
      const double radius2 = 1 - square(height);
      FaceIntegrals sum{0, 0, 0};
      double edge_angle = 0;
      bool holds_origin = true;
      for (int k = 0; k < count; ++k) {
        const double sign = sides[k].offset < 0 ? 1 : -1;
        if (sign < 0) holds_origin = false;
        const Edge edge = clip_edge(radius2, sides, count, k);
        if (edge.from >= edge.to) continue;

        const double h = std::fabs(sides[k].offset);
        const double length = edge.to - edge.from;
        const double angle = std::atan2(edge.to, h) - std::atan2(edge.from, h);
        const double slant2 = square(height) + square(h);
        edge_angle += sign * angle;
        sum.area += sign * h * length / 2;
        sum.polar_moment += sign * h * (h * h * length + (cube(edge.to) - cube(edge.from)) / 3) / 4;
        sum.solid_angle += sign *
            (angle - std::atan2(height * edge.to, h * std::sqrt(slant2 + square(edge.to))) +
             std::atan2(height * edge.from, h * std::sqrt(slant2 + square(edge.from))));
      }
      const double arc_angle = (holds_origin ? 2 * PI : 0) - edge_angle;
      sum.area += arc_angle * radius2 / 2;
      sum.polar_moment += arc_angle * square(radius2) / 4;
      sum.solid_angle += arc_angle * (1 - height);
      return sum;
    }

    /// Angles seen from a point on a boundary are ambiguous, so the point is moved off it.
    PERIDEM_INLINE double off_boundary(double distance, double least)
    {
      return distance == 0 ? least : distance;
    }

    /// The face that wall w contributes to the part of the ball inside all the walls.
    PERIDEM_INLINE FaceIntegrals wall_face(const HalfSpace *walls, int count, int w)
    {
      const Vec3 &normal = walls[w].normal;
      const Vec3 u = unit(cross(normal, std::fabs(normal.x) < 0.5 ? Vec3{1, 0, 0} : Vec3{0, 1, 0}));
      const Vec3 v = cross(normal, u);
      HalfPlane sides[2] = {};
      int nsides = 0;
      for (int k = 0; k < count; ++k) {
        if (k == w) continue;
        const double cosine = dot(normal, walls[k].normal);
        const double ex = -dot(u, walls[k].normal), ey = -dot(v, walls[k].normal);
        const double sine = std::sqrt(ex * ex + ey * ey);
        if (sine < PARALLEL) {
          if (!survives_parallel(cosine, walls[w].distance, walls[k].distance, w < k))
            return {0, 0, 0};
        } else {
          const double offset = (walls[k].distance - cosine * walls[w].distance) / sine;
          sides[nsides++] = {ex / sine, ey / sine, off_boundary(offset, 1e-60)};
        }
      }
      return integrate_face(std::fabs(walls[w].distance), sides, nsides);
    }

  }    // namespace Geometry

  /// For one to three walls whose distances lie between -1 and 1.
  PERIDEM_INLINE BallPart ball_part(const HalfSpace *given, int count)
  {
    HalfSpace walls[3] = {};
    bool holds_centre = true;
    for (int w = 0; w < count; ++w) {
      walls[w] = {given[w].normal, Geometry::off_boundary(given[w].distance, 1e-20)};
      if (walls[w].distance > 0) holds_centre = false;
    }

    // The volume is a third of the flux of y. The round surface's area is the solid angle that the
    // flat faces leave.
    BallPart part{0, {0, 0, 0}};
    double flux = holds_centre ? 4 * PI : 0;
    for (int w = 0; w < count; ++w) {
      const double d = walls[w].distance;
      const Geometry::FaceIntegrals face = Geometry::wall_face(walls, count, w);
      flux += (d > 0 ? face.solid_angle : -face.solid_angle) - d * face.area;
      part.moment[w] = larger(0, ((1 - d * d) * face.area - face.polar_moment) / 2);
    }
    part.measure = larger(0, flux / 3);
    return part;
  }

  /// The same for the disc in the xy plane.
  PERIDEM_INLINE BallPart disc_part(const HalfSpace *walls, int count)
  {
    Geometry::HalfPlane sides[3] = {};
    for (int w = 0; w < count; ++w)
      sides[w] = {-walls[w].normal.x, -walls[w].normal.y,
                  Geometry::off_boundary(walls[w].distance, 1e-20)};

    BallPart part{larger(0, Geometry::integrate_face(0, sides, count).area), {0, 0, 0}};
    for (int w = 0; w < count; ++w) {
      const Geometry::Edge edge = Geometry::clip_edge(1, sides, count, w);
      if (edge.from >= edge.to) continue;
      part.moment[w] = ((1 - square(sides[w].offset)) * (edge.to - edge.from) -
                        (cube(edge.to) - cube(edge.from)) / 3) /
          2;
    }
    return part;
  }

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
