// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_wall_mesh.h"

#include <algorithm>
#include <array>
#include <map>
#include <numeric>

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

bool meets(const Branch &box, const Vec3 &a, const Vec3 &b)
{
  double first = 0, last = 1;
  for (int axis = 0; axis < 3; ++axis) {
    const double step = b[axis] - a[axis], lo = box.lo[axis] - a[axis], hi = box.hi[axis] - a[axis];
    if (step == 0 && (lo > 0 || hi < 0)) return false;
    if (step == 0) continue;
    first = larger(first, smaller(lo / step, hi / step));
    last = smaller(last, larger(lo / step, hi / step));
  }
  return first <= last + 1e-12;
}

}    // namespace

Mesh::Mesh(const std::vector<Vec3> &corners)
{
  for (const Vec3 &corner : corners) {
    bounds.add(corner);
    mark = hash_bits(mark, corner);
  }
  if (!(norm2(bounds.hi - bounds.lo) > 0)) return;
  weld(corners);

  // Rounding would decide the normal of a needle, whose neighbors cover it.
  std::vector<int> order;
  for (std::size_t k = 0; k < corners.size(); k += 3) {
    Facet facet{{corners[k], corners[k + 1], corners[k + 2]}, {0, 0, 0}};
    const double size = norm2(corners[k + 1] - corners[k]) + norm2(corners[k + 2] - corners[k]);
    if (norm(area_of(facet)) > 1e-10 * size) {
      facet.normal = unit(area_of(facet));
      order.push_back(facets.size());
    }
    facets.push_back(facet);
  }
  if (!order.empty()) grow_tree(order, 0, order.size());

  const std::vector<char> closed_as_given = find_closed();
  std::vector<Facet> sorted;
  sorted.reserve(order.size());
  for (int t : order) {
    sorted.push_back(facets[t]);
    closed.push_back(closed_as_given[t]);
  }
  facets.swap(sorted);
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
  std::vector<int> parent(points.size());
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&parent](int k) {
    while (parent[k] != k) k = parent[k] = parent[parent[k]];
    return k;
  };
  std::vector<std::pair<int, int>> edges;
  for (std::size_t k = 0; k < triangles.size(); ++k) {
    const int a = triangles[k], b = triangles[k % 3 == 2 ? k - 2 : k + 1], part = root(b);
    if (a != b) edges.emplace_back(std::min(a, b), std::max(a, b));
    parent[root(a)] = part;
  }
  std::sort(edges.begin(), edges.end());

  std::vector<char> open(points.size(), false), result;
  for (std::size_t k = 0; k < edges.size(); ++k) {
    if (k + 1 < edges.size() && edges[k + 1] == edges[k])
      ++k;
    else
      open[root(edges[k].first)] = true;
  }
  for (std::size_t k = 0; k < triangles.size(); k += 3) result.push_back(!open[root(triangles[k])]);
  return result;
}

// The facets are halved across the longest extent of their middles.
void Mesh::grow_tree(std::vector<int> &order, int first, int last)
{
  constexpr int LEAF = 4;
  Bounds box, middles;
  for (int k = first; k < last; ++k) {
    for (const Vec3 &corner : facets[order[k]].corner) box.add(corner);
    middles.add(middle_of(facets[order[k]]));
  }
  const std::size_t own = branches.size();
  branches.push_back({box.lo, box.hi, 0, first, last - first <= LEAF ? last - first : 0});
  if (last - first > LEAF) {
    const int axis = middles.longest_axis(), half = first + (last - first) / 2;
    std::nth_element(order.begin() + first, order.begin() + half, order.begin() + last,
                     [&](int a, int b) {
                       return middle_of(facets[a])[axis] < middle_of(facets[b])[axis];
                     });
    grow_tree(order, first, half);
    grow_tree(order, half, last);
  }
  branches[own].after = branches.size();
}

void Mesh::find_nearest(int b, const Vec3 &p, double &squared) const
{
  const Branch &branch = branches[b];
  for (int k = 0; k < branch.count; ++k)
    squared = smaller(squared, norm2(facets[branch.first + k].offset_to(p)));
  if (branch.count > 0) return;

  const int children[2] = {b + 1, branches[b + 1].after};
  const double gaps[2] = {branches[children[0]].squared_distance(p),
                          branches[children[1]].squared_distance(p)};
  const int nearer = gaps[1] < gaps[0];
  for (int k : {nearer, 1 - nearer})
    if (gaps[k] < squared) find_nearest(children[k], p, squared);
}

double Mesh::distance(const Vec3 &p, double limit) const
{
  double squared = square(limit);
  find_nearest(0, p, squared);
  return squared < square(limit) ? std::sqrt(squared) : limit;
}

int Mesh::crossings(const Vec3 &a, const Vec3 &b, bool closed_only) const
{
  int count = 0;
  view().search(
      [&](const Branch &box) {
        return meets(box, a, b);
      },
      [&](int t) {
        count += (closed[t] || !closed_only) && passes_through(facets[t], a, b);
      });
  return count;
}

// Along a direction that no lattice has, so that the ray meets no edge.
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
  double area = 0;
  for (const Facet &facet : facets) {
    moment = moment + norm(area_of(facet)) * middle_of(facet);
    area += norm(area_of(facet));
  }
  return (1 / area) * moment;
}

Vec3 Mesh::mean_normal() const
{
  Vec3 sum{0, 0, 0};
  double area = 0;
  for (const Facet &facet : facets) {
    sum = sum + area_of(facet);
    area += norm(area_of(facet));
  }
  return (1 / area) * sum;
}

double Mesh::projected_area(const Vec3 &direction) const
{
  double area = 0;
  for (std::size_t t = 0; t < facets.size(); ++t)
    area += std::fabs(dot(area_of(facets[t]), direction)) / (closed[t] ? 2 : 1);
  return area;
}

double Mesh::radius_about(const Vec3 &point, const Vec3 &axis) const
{
  double radius = 0;
  for (const Vec3 &p : points) radius = larger(radius, norm(cross(axis, p - point)));
  return radius;
}
