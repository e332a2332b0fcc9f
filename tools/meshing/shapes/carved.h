// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "solid/solid.h"

namespace peridem::mesh {

/// The points where sum(curvature d^2) + slope . d + constant < 0, with d = x - centre. It is convex,
/// and near its surface that sum is about the distance from it.
struct Quadric {
  Vec3 centre, curvature, slope;
  double constant;

  /// Below the plane through `point`.
  static Quadric below(const Vec3 &point, const Vec3 &normal);
  /// An infinite radius makes it a cylinder along that axis.
  static Quadric ellipsoid(const Vec3 &radii, const Vec3 &centre = {});
};

/// The points inside all its quadrics.
using Convex = std::vector<Quadric>;

/// A side may be infinite.
Convex cuboid_of(const Vec3 &size, const Vec3 &centre = {});

/// Convex bodies, united, less convex voids. Its segments are tested exactly.
class Carved : public Solid {
 public:
  /// `size` is that of the bounding box, around the origin; a 2D solid's has no depth.
  Carved(const Vec3 &size, double volume, std::vector<Convex> bodies,
         std::vector<Convex> voids = {});

  int dimension() const override { return box.size()[2] > 0 ? 3 : 2; }
  double volume() const override { return measure; }
  Box bounds() const override { return box; }
  bool contains(const Vec3 &point) const override;
  bool holds_segment(const Vec3 &from, const Vec3 &to) const override;
  double clearance(const Vec3 &point, double enough) const override;

 private:
  Box box;
  double measure, rounding;
  std::vector<Convex> parts, holes;
};

}    // namespace peridem::mesh
