// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "geometry.h"

#include <vector>

namespace peridem::mesh {

/// The nodes of one grain, which share its volume equally.
struct Grain {
  std::vector<Vec3> nodes;
  double volume;

  double node_volume() const { return volume / nodes.size(); }

  /// Moves each node from x to rotation(x) + shift.
  void move(const Rotation &rotation, const Vec3 &shift)
  {
    for (Vec3 &node : nodes) node = rotation(node) + shift;
  }

  void centre_on_origin()
  {
    Vec3 sum;
    for (const Vec3 &node : nodes) sum = sum + node;
    move({}, -1.0 / nodes.size() * sum);
  }
};

}    // namespace peridem::mesh
