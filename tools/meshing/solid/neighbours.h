// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "solid/box_tree.h"

namespace peridem::mesh {

/// Searches among fixed points, which must outlive it.
class Neighbours {
 public:
  struct Found {
    double distance;
    std::uint32_t number;
  };

  explicit Neighbours(const std::vector<Vec3> &among);

  /// The `count` nearest, nearest first. A point of the set is its own nearest.
  std::vector<Found> nearest(const Vec3 &point, std::size_t count) const;

  /// The share of the variance of the point's neighbourhood that lies across its best plane: 0 on
  /// a smooth surface, up to 1/3 within a volume.
  double roughness(const Vec3 &point, std::size_t count) const;

  const BoxTree &boxes() const { return tree; }

 private:
  const std::vector<Vec3> &points;
  BoxTree tree;
};

/// The value that `share` of the others lie below.
double quantile(std::vector<double> values, double share);

/// At most about `count` of the numbers below `size`, scattered so as to follow no scan pattern.
std::vector<std::size_t> some_of(std::size_t size, std::size_t count);

}    // namespace peridem::mesh
