// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "geometry.h"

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
    for (std::uint32_t b = 0; b < balls.size();) {
      const Ball &ball = balls[b];
      if (!may_hold(ball.centre, ball.radius)) {
        b = ball.next;
      } else if (++b == ball.next) {
        for (std::uint32_t n = ball.begin; n < ball.end; ++n) visit(points[n]);
      }
    }
  }

 private:
  struct Ball {
    Vec3 centre;
    double radius;
    std::uint32_t begin, end;    ///< its points
    std::uint32_t next;          ///< the first ball after those within this one
  };

  void enclose(std::uint32_t begin, std::uint32_t end);
  std::uint32_t halve(std::uint32_t begin, std::uint32_t end);

  std::vector<Vec3> points;
  std::vector<Ball> balls;    ///< depth first
};

}    // namespace peridem::mesh
