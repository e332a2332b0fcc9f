// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_wall_mesh.h"

#include "peridem_util_disjoint_sets.h"

#include <algorithm>
#include <array>
#include <map>

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

/// The normal times the area.
Vec3 area_of(const Facet &facet)
{
  return 0.5 * cross(facet.corner[1] - facet.corner[0], facet.corner[2] - facet.corner[0]);
}

Vec3 middle_of(const Facet &facet)
{
  return (1.0 / 3) * (facet.corner[0] + facet.corner[1] + facet.corner[2]);
}

bool passes_through(const Facet &facet, const Vec3 &a, const Vec3 &b)
{
  const double from = dot(a - facet.corner[0], facet.normal),
               to = dot(b - facet.corner[0], facet.normal);
  if ((from > 0) == (to > 0)) return false;
  for (int k = 0; k < 3; ++k)
    if (dot(cross(facet.corner[k] - a, facet.corner[(k + 1) % 3] - a), b - a) * (to - from) < 0)
      return false;
  return true;
}

/// A facet on its way into the tree.
struct Item {
  Vec3 centre;
  int number;    ///< in the file
};

}    // namespace

Mesh::Mesh(const std::vector<Vec3> &corners)
{
  for (const Vec3 &corner : corners) {
    bounds.add(corner);
    mark = hash_bits(mark, corner);
  }
  if (!(norm2(bounds.hi - bounds.lo) > 0)) return;
  weld(corners);

  // A needle is left out: rounding would decide its normal, and its neighbors cover it.
  std::vector<Item> items;
  for (std::size_t k = 0; k < corners.size(); k += 3) {
    const Facet facet{{corners[k], corners[k + 1], corners[k + 2]}, {0, 0, 0}};
    const double size = norm2(corners[k + 1] - corners[k]) + norm2(corners[k + 2] - corners[k]);
    if (norm(area_of(facet)) > 1e-10 * size) items.push_back({middle_of(facet), int(k / 3)});
  }
  constexpr int LEAF_SIZE = 4;
  grow_tree(branches, items.data(), 0, items.size(), LEAF_SIZE, [&corners](const Item &item) {
    Bounds box;
    for (int k = 0; k < 3; ++k) box.add(corners[3 * item.number + k]);
    return box;
  });

  const std::vector<char> closed_as_given = find_closed();
  for (const Item &item : items) {
    const Vec3 *corner = &corners[3 * item.number];
    facets.push_back({{corner[0], corner[1], corner[2]}, {0, 0, 0}});
    facets.back().normal = unit(area_of(facets.back()));
    total_area += norm(area_of(facets.back()));
    closed.push_back(closed_as_given[item.number]);
  }
}

// Corners that agree in about seven digits are one point.
void Mesh::weld(const std::vector<Vec3> &corners)
{
  const double cell = std::ldexp(norm(bounds.hi - bounds.lo), -23);
  std::map<std::array<double, 3>, int> numbers;
  triangles.reserve(corners.size());
  for (const Vec3 &p : corners) {
    const std::array<double, 3> key{
        {std::round(p.x / cell), std::round(p.y / cell), std::round(p.z / cell)}};
    triangles.push_back(numbers.insert({key, int(points.size())}).first->second);
    if (numbers.size() > points.size()) points.push_back(p);
  }
}

// An edge of an odd number of triangles is on a rim.
std::vector<char> Mesh::find_closed() const
{
  DisjointSets parts(points.size());
  std::vector<std::pair<int, int>> edges;
  for (std::size_t k = 0; k < triangles.size(); ++k) {
    const int a = triangles[k], b = triangles[k % 3 == 2 ? k - 2 : k + 1];
    if (a != b) edges.emplace_back(std::min(a, b), std::max(a, b));
    parts.join(a, b);
  }
  std::sort(edges.begin(), edges.end());

  std::vector<char> open(points.size(), false), result;
  for (std::size_t k = 0; k < edges.size(); ++k) {
    if (k + 1 < edges.size() && edges[k + 1] == edges[k])
      ++k;
    else
      open[parts.root(edges[k].first)] = true;
  }
  for (std::size_t k = 0; k < triangles.size(); k += 3)
    result.push_back(!open[parts.root(triangles[k])]);
  return result;
}

Vec3 Mesh::offset_to(const Vec3 &p, double limit) const
{
  Vec3 nearest{HUGE_VAL, 0, 0};
  double squared = square(limit);
  search_around(branches.data(), p, squared, [&](int t) {
    const Vec3 offset = facets[t].offset_to(p);
    if (norm2(offset) >= squared) return;
    nearest = offset;
    squared = norm2(offset);
  });
  return nearest;
}

int Mesh::crossings(const Vec3 &a, const Vec3 &b, bool closed_only) const
{
  int count = 0;
  search_along(branches.data(), a, b, [&](int t) {
    count += (closed[t] || !closed_only) && passes_through(facets[t], a, b);
  });
  return count;
}

// The ray takes a direction that no lattice has, so that it meets no edge.
bool Mesh::encloses(const Vec3 &p) const
{
  const Vec3 askew{1, std::sqrt(PI), -std::cbrt(PI)};
  return bounds.near(p, 0) && crossings(p, p + norm(bounds.hi - bounds.lo) * askew, true) % 2 == 1;
}

double Mesh::enclosed_volume() const
{
  double volume = 0;
  for (std::size_t t = 0; t < facets.size(); ++t)
    if (closed[t]) volume += dot(area_of(facets[t]), facets[t].corner[0] - bounds.lo) / 3;
  return volume;
}

Vec3 Mesh::centroid() const
{
  Vec3 moment{0, 0, 0};
  for (const Facet &facet : facets) moment = moment + norm(area_of(facet)) * middle_of(facet);
  return (1 / total_area) * moment;
}

Vec3 Mesh::mean_normal() const
{
  Vec3 sum{0, 0, 0};
  for (const Facet &facet : facets) sum = sum + area_of(facet);
  return (1 / total_area) * sum;
}

double Mesh::radius_about(const Vec3 &point, const Vec3 &axis) const
{
  double radius = 0;
  for (const Vec3 &p : points) radius = larger(radius, norm(cross(axis, p - point)));
  return radius;
}
