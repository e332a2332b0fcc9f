// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "geometry.h"

#include <cstdint>
#include <memory>
#include <numeric>
#include <vector>

namespace peridem::mesh {

/// Pairs of a grain's nodes that must not be bonded, lower index first.
using Cuts = std::vector<std::array<std::uint32_t, 2>>;

struct Material {
  int type = 1;
  double density = 2650;
};

/// The nodes of one grain.
struct Grain {
  std::vector<Vec3> nodes;
  std::vector<double> volumes;         ///< of each node; in 2D too, so times the thickness
  std::shared_ptr<const Cuts> cuts;    ///< may be null; copies of a grain share them
  double source_volume = 0;            ///< what the source encloses, for the summary
  Material material;

  double volume() const { return std::accumulate(volumes.begin(), volumes.end(), 0.0); }

  /// Moves each node from x to rotation(x) + shift.
  void move(const Rotation &rotation, const Vec3 &shift)
  {
    for (Vec3 &node : nodes) node = rotation(node) + shift;
  }

  Vec3 centroid() const
  {
    Vec3 moment;
    for (std::size_t n = 0; n < nodes.size(); ++n)
      moment = moment + volumes[n] * (nodes[n] - nodes[0]);
    return nodes[0] + 1 / volume() * moment;
  }

  void centre_on_origin() { move({}, -1 * centroid()); }
};

}    // namespace peridem::mesh
