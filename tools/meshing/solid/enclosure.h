// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "search/box_tree.h"
#include "solid/triangles.h"

namespace peridem::mesh {

/// Queries on the inside of a closed mesh: the points from which a ray crosses it an odd number of
/// times. The direction of the faces plays no part.
class Enclosure {
 public:
  /// Points within `thickness` of the surface count as lying in it.
  Enclosure(Triangles closed, double thickness);

  const Triangles &triangles() const { return mesh; }

  /// In increasing order, the x at which the line along x through the point crosses the surface.
  std::vector<double> crossings(const Vec3 &point) const;
  bool contains(const Vec3 &point) const;
  /// The distance to the surface, or `enough` if that is less.
  double distance(const Vec3 &point, double enough) const;
  /// For ends that are inside or in the surface.
  bool holds_segment(const Vec3 &from, const Vec3 &to) const;

 private:
  Triangles mesh;
  double tolerance;
  BoxTree tree;

  template <class Visit>
  void for_each_crossing(const Vec3 &point, double from_x, Visit visit) const;
};

}    // namespace peridem::mesh
