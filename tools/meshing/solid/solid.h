// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "geometry.h"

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

/// The region that one grain fills.
class Solid {
 public:
  virtual ~Solid() = default;
  virtual double volume() const = 0;
  virtual Box bounds() const = 0;
  /// The lattice's points inside the solid, x fastest.
  virtual std::vector<Vec3> points_inside(const Lattice &lattice) const = 0;
};

}    // namespace peridem::mesh
