// SPDX-License-Identifier: GPL-2.0-only
#include "volumes/polygon_solid.h"

namespace peridem::mesh {
namespace {

  // Of the longest side. A mesh's own nodes lie on its boundary, which counts as inside.
  constexpr double ON_EDGE = 1e-9;

}    // namespace

PolygonSolid::PolygonSolid(const std::vector<Edge> &edges, double enclosed_area) :
    area(enclosed_area), strips(1 + static_cast<std::size_t>(4 * std::sqrt(edges.size())))
{
  for (const Edge &edge : edges) box.include({edge[0], edge[1]});
  for (const Edge &edge : edges) {
    const auto [low, high] = std::minmax(edge[0][1], edge[1][1]);
    for (std::size_t s = strip_of(low); s <= strip_of(high); ++s) strips[s].push_back(edge);
  }
}

std::size_t PolygonSolid::strip_of(double y) const
{
  const double count = strips.size();
  return std::clamp(count * (y - box.lo[1]) / box.size()[1], 0.0, count - 1);
}

double PolygonSolid::distance_to_edges(const Vec3 &point, double enough) const
{
  double least = enough;
  for (std::size_t s = strip_of(point[1] - enough); s <= strip_of(point[1] + enough); ++s)
    for (const auto &[a, b] : strips[s]) {
      const double length2 = dot(b - a, b - a);
      const double t = length2 > 0 ? std::clamp(dot(point - a, b - a) / length2, 0.0, 1.0) : 0;
      least = std::min(least, norm(point - a - t * (b - a)));
    }
  return least;
}

bool PolygonSolid::contains(const Vec3 &point) const
{
  bool inside = false;
  for (const auto &[a, b] : strips[strip_of(point[1])])
    if ((a[1] > point[1]) != (b[1] > point[1]) &&
        point[0] < a[0] + (point[1] - a[1]) / (b[1] - a[1]) * (b[0] - a[0]))
      inside = !inside;
  const double tolerance = ON_EDGE * box.longest_side();
  return inside || distance_to_edges(point, tolerance) < tolerance;
}

// Between two places where it meets the boundary, a segment is all inside or all outside.
bool PolygonSolid::holds_segment(const Vec3 &from, const Vec3 &to) const
{
  const Vec3 way = to - from;
  std::vector<double> meetings{0, 1};
  const auto [low, high] = std::minmax(from[1], to[1]);
  for (std::size_t s = strip_of(low); s <= strip_of(high); ++s)
    for (const auto &[a, b] : strips[s]) {
      const double across = cross(way, b - a)[2];
      if (across == 0) continue;
      const double t = cross(a - from, b - a)[2] / across, u = cross(a - from, way)[2] / across;
      if (t > 0 && t < 1 && u > -1e-6 && u < 1 + 1e-6) meetings.push_back(t);
    }
  std::sort(meetings.begin(), meetings.end());
  for (std::size_t n = 1; n < meetings.size(); ++n)
    if (!contains(from + (meetings[n - 1] + meetings[n]) / 2 * way)) return false;
  return true;
}

double PolygonSolid::clearance(const Vec3 &point, double enough) const
{
  return distance_to_edges(point, enough);
}

}    // namespace peridem::mesh
