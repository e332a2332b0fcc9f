// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "package.h"
#include "peridem_util_box_tree.h"

#include <cstdint>
#include <vector>

namespace peridem::mesh {

/// Points in nested bounding balls, which stay valid as a rigid body turns.
class BallTree {
 public:
  BallTree() = default;
  explicit BallTree(std::vector<Vec3> unordered);

  /// Calls visit(point) for the points of each leaf that may_hold(centre, radius) admits, along
  /// with all the balls around it.
  template <class MayHold, class Visit> void search(MayHold may_hold, Visit visit) const
  {
    const auto admits = [&may_hold](const Ball &ball) {
      return may_hold(ball.centre, ball.radius);
    };
    if (balls.empty()) return;
    package::search_tree(balls.data(), admits, [&](int n) {
      visit(points[n]);
    });
  }

 private:
  struct Ball {
    Vec3 centre;
    double radius;
    int first, last;    ///< the range of its points
    int after;          ///< the first ball after those within this one
  };

  void enclose(std::uint32_t begin, std::uint32_t end);
  std::uint32_t halve(std::uint32_t begin, std::uint32_t end);

  std::vector<Vec3> points;
  std::vector<Ball> balls;    ///< depth first
};

}    // namespace peridem::mesh
