// SPDX-License-Identifier: GPL-2.0-only
#include "shapes/carved.h"

#include <utility>

namespace peridem::mesh {
namespace {

  Vec3 product(const Vec3 &a, const Vec3 &b)
  {
    return {a[0] * b[0], a[1] * b[1], a[2] * b[2]};
  }

  double height(const Quadric &q, const Vec3 &point)
  {
    const Vec3 d = point - q.centre;
    return dot(d, product(q.curvature, d) + q.slope) + q.constant;
  }

  bool inside_any(const std::vector<Convex> &shapes, const Vec3 &point, double margin)
  {
    return std::any_of(shapes.begin(), shapes.end(), [&](const Convex &shape) {
      return std::all_of(shape.begin(), shape.end(), [&](const Quadric &q) {
        return height(q, point) < margin;
      });
    });
  }

  /// The t in [0, 1] for which start + t step is inside the shape grown by `margin`. It is empty
  /// unless the first is below the second.
  std::pair<double, double> stretch_inside(const Convex &shape, const Vec3 &start, const Vec3 &step,
                                           double margin)
  {
    double from = 0, to = 1;
    for (const Quadric &q : shape) {
      const double a = dot(step, product(q.curvature, step));
      const double b = dot(step, 2 * product(q.curvature, start - q.centre) + q.slope);
      const double c = height(q, start) - margin;
      if (a > 0) {
        const double root = std::sqrt(std::max(0.0, b * b - 4 * a * c));
        from = std::max(from, (-b - root) / (2 * a));
        to = std::min(to, (-b + root) / (2 * a));
      } else if (b > 0) {
        to = std::min(to, -c / b);
      } else if (b < 0) {
        from = std::max(from, -c / b);
      } else if (c >= 0) {
        return {0, 0};
      }
    }
    return {from, to};
  }

}    // namespace

Quadric Quadric::below(const Vec3 &point, const Vec3 &normal)
{
  return {point, {}, 1 / norm(normal) * normal, 0};
}

Quadric Quadric::ellipsoid(const Vec3 &radii, const Vec3 &centre)
{
  const double half = std::min({radii[0], radii[1], radii[2]}) / 2;
  return {centre,
          {half / radii[0] / radii[0], half / radii[1] / radii[1], half / radii[2] / radii[2]},
          {},
          -half};
}

Convex cuboid_of(const Vec3 &size, const Vec3 &centre)
{
  Convex faces;
  for (int d = 0; d < 3; ++d) {
    Vec3 normal;
    normal[d] = 1;
    if (std::isinf(size[d])) continue;
    for (const double side : {-1.0, 1.0})
      faces.push_back(Quadric::below(centre + side * size[d] / 2 * normal, side * normal));
  }
  return faces;
}

Carved::Carved(const Vec3 &size, double volume, std::vector<Convex> bodies,
               std::vector<Convex> voids) :
    box{-0.5 * size, 0.5 * size},
    measure(volume), rounding(1e-13 * box.longest_side()), parts(std::move(bodies)),
    holes(std::move(voids))
{
}

// A lattice point on the surface is outside however it is rounded, which keeps a shape symmetric.
bool Carved::contains(const Vec3 &point) const
{
  return inside_any(parts, point, -rounding) && !inside_any(holes, point, rounding);
}

bool Carved::holds_segment(const Vec3 &from, const Vec3 &to) const
{
  for (const Convex &hole : holes)
    if (const auto [enters, leaves] = stretch_inside(hole, from, to - from, -rounding);
        enters < leaves)
      return false;
  if (parts.size() == 1) return true;

  // Each pass moves on through one more body at least.
  double reached = 0;
  for (std::size_t pass = 0; pass < parts.size() && reached < 1; ++pass)
    for (const Convex &part : parts)
      if (const auto [enters, leaves] = stretch_inside(part, from, to - from, rounding);
          enters <= reached)
        reached = std::max(reached, leaves);
  return reached >= 1;
}

double Carved::clearance(const Vec3 &, double enough) const
{
  return parts.size() == 1 && holes.empty() ? enough : 0;
}

}    // namespace peridem::mesh
