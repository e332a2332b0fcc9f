// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "solid/solid.h"

namespace peridem::mesh {

/// A 2D solid bounded by straight edges, in any order and direction.
class PolygonSolid : public Solid {
 public:
  using Edge = std::array<Vec3, 2>;

  PolygonSolid(const std::vector<Edge> &edges, double enclosed_area);

  int dimension() const override { return 2; }
  double volume() const override { return area; }
  Box bounds() const override { return box; }
  bool contains(const Vec3 &point) const override;
  bool holds_segment(const Vec3 &from, const Vec3 &to) const override;
  double clearance(const Vec3 &point, double enough) const override;

 private:
  double area;
  Box box;
  std::vector<std::vector<Edge>> strips;    ///< the edges that reach into each band of y

  std::size_t strip_of(double y) const;
  double distance_to_edges(const Vec3 &point, double enough) const;
};

}    // namespace peridem::mesh
