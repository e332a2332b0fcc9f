// SPDX-License-Identifier: GPL-2.0-only

// Parallel lines sweep the shadow. The length that it covers of a line is linear between the triangles'
// corners, but for a kink wherever two edges of its outline cross.

#include "peridem_wall_shadow.h"

#include <array>
#include <utility>

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

struct Point {
  double level, along;    ///< across the lines, and along them
};

/// With its corners in the order of their levels.
using Triangle = std::array<Point, 3>;

/// In the order of their lowest corners.
std::vector<Triangle> flatten(const std::vector<Facet> &facets, const Vec3 &across,
                              const Vec3 &along)
{
  std::vector<Triangle> triangles(facets.size());
  for (std::size_t t = 0; t < facets.size(); ++t) {
    for (int k = 0; k < 3; ++k)
      triangles[t][k] = {dot(facets[t].corner[k], across), dot(facets[t].corner[k], along)};
    std::sort(triangles[t].begin(), triangles[t].end(), [](const Point &a, const Point &b) {
      return a.level < b.level;
    });
  }
  std::sort(triangles.begin(), triangles.end(), [](const Triangle &a, const Triangle &b) {
    return a[0].level < b[0].level;
  });
  return triangles;
}

double crossing(const Point &a, const Point &b, double level)
{
  return a.along + (b.along - a.along) * (level - a.level) / (b.level - a.level);
}

/// The length that the triangles cover of the line at that level.
double covered(const std::vector<Triangle> &triangles, double level)
{
  std::vector<std::pair<double, double>> pieces;
  for (const Triangle &t : triangles) {
    if (level < t[0].level || level >= t[2].level) continue;
    const double a = crossing(t[0], t[2], level);
    const double b = level < t[1].level ? crossing(t[0], t[1], level) : crossing(t[1], t[2], level);
    pieces.emplace_back(smaller(a, b), larger(a, b));
  }
  std::sort(pieces.begin(), pieces.end());
  double length = 0, reached = -HUGE_VAL;
  for (const auto &piece : pieces) {
    length += larger(0, piece.second - larger(reached, piece.first));
    reached = larger(reached, piece.second);
  }
  return length;
}

}    // namespace

double PeriDEM::shadow_area(const std::vector<Facet> &facets, const Vec3 &direction)
{
  // The lines take a direction that no drawing has, so that no edge of the outline lies along them.
  constexpr int STRIPS = 2048;
  const Vec3 first = cross(direction, {1, std::sqrt(PI), -std::cbrt(PI)}),
             second = cross(direction, {-std::sqrt(PI), 1, std::log(PI)});
  const Vec3 across = unit(norm2(first) > norm2(second) ? first : second);
  const std::vector<Triangle> triangles = flatten(facets, across, cross(direction, across));

  std::vector<double> corners;
  for (const Triangle &triangle : triangles)
    for (const Point &corner : triangle) corners.push_back(corner.level);
  std::sort(corners.begin(), corners.end());

  // A strip ends at the last corner within its width, or else has all of that width.
  const double width = (corners.back() - corners.front()) / STRIPS;
  std::vector<Triangle> open;
  auto next = triangles.begin();
  double area = 0, to = corners.front();
  while (to < corners.back()) {
    const double from = to;
    const double limit = larger(from + width, std::nextafter(from, HUGE_VAL));
    to = *(std::upper_bound(corners.begin(), corners.end(), limit) - 1);
    if (to <= from) to = limit;
    const double middle = (from + to) / 2;
    for (; next != triangles.end() && (*next)[0].level <= middle; ++next) open.push_back(*next);
    const auto is_passed = [middle](const Triangle &triangle) {
      return triangle[2].level <= middle;
    };
    open.erase(std::remove_if(open.begin(), open.end(), is_passed), open.end());
    area += (to - from) * covered(open, middle);
  }
  return area;
}

// A mesh may begin or end at that height, so the line is taken just above and just below.
double PeriDEM::shadow_length(const std::vector<Facet> &facets, const Vec3 &direction,
                              double height)
{
  const Vec3 along = cross(direction, {0, 0, 1});
  return larger(covered(flatten(facets, {0, 0, 1}, along), height),
                covered(flatten(facets, {0, 0, -1}, along), -height));
}
