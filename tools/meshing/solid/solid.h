// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "geometry.h"

#include <memory>
#include <vector>

namespace peridem::mesh {

/// A block of cubic cells, with a point at the centre of each.
struct Lattice {
  Vec3 centre;
  double spacing;
  std::array<int, 3> cells;

  Vec3 point(int i, int j, int k) const
  {
    return centre +
        spacing * (Vec3(i, j, k) - 0.5 * Vec3(cells[0] - 1, cells[1] - 1, cells[2] - 1));
  }
};

/// The region that one grain fills. Several threads may query it at once.
class Solid {
 public:
  virtual ~Solid() = default;

  /// A 2D solid lies in the plane z = 0, and its volume is an area.
  virtual int dimension() const { return 3; }
  virtual double volume() const = 0;
  virtual Box bounds() const = 0;
  virtual bool contains(const Vec3 &point) const = 0;

  /// The lattice's points inside the solid, x fastest.
  virtual std::vector<Vec3> points_inside(const Lattice &lattice) const;

  /// Whether the segment between two points of the solid stays inside it.
  virtual bool holds_segment(const Vec3 &from, const Vec3 &to) const = 0;

  /// A radius around a point of the solid that is known to be inside too, or `enough` if that is
  /// less. It spares most calls of holds_segment(); a convex solid returns `enough` anywhere.
  virtual double clearance(const Vec3 & /*point*/, double /*enough*/) const { return 0; }
};

using Solids = std::vector<std::shared_ptr<const Solid>>;

}    // namespace peridem::mesh
