// SPDX-License-Identifier: GPL-2.0-only
#include "packing/ball_tree.h"

#include <utility>

namespace peridem::mesh {
namespace {

  constexpr std::uint32_t LEAF_POINTS = 7;

  Box bounds_between(const std::vector<Vec3> &points, std::uint32_t begin, std::uint32_t end)
  {
    return bounds_of({points.begin() + begin, points.begin() + end});
  }

}    // namespace

BallTree::BallTree(std::vector<Vec3> unordered) : points(std::move(unordered))
{
  enclose(0, points.size());
  balls.shrink_to_fit();
}

std::uint32_t BallTree::halve(std::uint32_t begin, std::uint32_t end)
{
  const Vec3 size = bounds_between(points, begin, end).size();
  const auto axis = std::max_element(size.begin(), size.end()) - size.begin();
  const std::uint32_t middle = begin + (end - begin) / 2;
  std::nth_element(points.begin() + begin, points.begin() + middle, points.begin() + end,
                   [axis](const Vec3 &a, const Vec3 &b) {
                     return a[axis] < b[axis];
                   });
  return middle;
}

void BallTree::enclose(std::uint32_t begin, std::uint32_t end)
{
  const Vec3 centre = bounds_between(points, begin, end).centre();
  double radius = 0;
  for (std::uint32_t n = begin; n < end; ++n) radius = std::max(radius, norm(points[n] - centre));
  const std::size_t self = balls.size();
  balls.push_back({centre, radius, int(begin), int(end), 0});

  if (end - begin > LEAF_POINTS) {
    // Half a ball is hardly smaller than the ball, so larger ones are quartered.
    const std::uint32_t middle = halve(begin, end);
    for (const auto &[from, to] : {std::pair(begin, middle), std::pair(middle, end)})
      if (to - from > LEAF_POINTS) {
        const std::uint32_t quarter = halve(from, to);
        enclose(from, quarter);
        enclose(quarter, to);
      } else {
        enclose(from, to);
      }
  }
  balls[self].after = balls.size();
}

}    // namespace peridem::mesh
