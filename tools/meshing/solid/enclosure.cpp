// SPDX-License-Identifier: GPL-2.0-only
#include "solid/enclosure.h"

#include <optional>

namespace peridem::mesh {
namespace {

  std::vector<Box> face_boxes(const Triangles &mesh, double margin)
  {
    std::vector<Box> boxes;
    boxes.reserve(mesh.faces.size());
    for (const Triangle &face : mesh.faces) {
      Box box;
      for (const Vec3 &corner : mesh.corners(face)) enlarge(box, {corner, corner});
      boxes.push_back(box.grown(margin));
    }
    return boxes;
  }

  /// Whether the x axis passes to the left of the edge. Reversing the edge reverses the answer
  /// exactly, and a tie goes as if the axis were moved a little; so no ray slips between two faces.
  bool passes_left(const Vec3 &a, const Vec3 &b)
  {
    const double left = a[1] * b[2], right = a[2] * b[1];
    if (left != right) return left > right;
    return a[2] != b[2] ? a[2] > b[2] : a[1] < b[1];
  }

  double squared_distance_to_edge(const Vec3 &a, const Vec3 &b)
  {
    const Vec3 edge = b - a;
    const Vec3 nearest = a + std::clamp(-dot(a, edge) / dot(edge, edge), 0.0, 1.0) * edge;
    return dot(nearest, nearest);
  }

  /// From the origin; or any value from `enough` up, if it is that far.
  double squared_distance_to_face(const Vec3 &a, const Vec3 &b, const Vec3 &c, double enough)
  {
    const Vec3 normal = cross(b - a, c - a);
    const double height = dot(a, normal), scale = dot(normal, normal);
    if (height * height > enough * scale) return enough;
    double least = INF;
    if (dot(cross(a, b - a), normal) <= 0) least = squared_distance_to_edge(a, b);
    if (dot(cross(b, c - b), normal) <= 0) least = std::min(least, squared_distance_to_edge(b, c));
    if (dot(cross(c, a - c), normal) <= 0) least = std::min(least, squared_distance_to_edge(c, a));
    return least < INF || scale == 0 ? least : height * height / scale;
  }

  /// The fraction of `step`, from the origin, at which it meets the face or comes within the
  /// tolerance. A step in the face's plane meets only the faces that bound that plane.
  std::optional<double> meeting(const Vec3 &a, const Vec3 &b, const Vec3 &c, const Vec3 &step,
                                double tolerance)
  {
    const Vec3 normal = cross(b - a, c - a);
    const double start = -dot(a, normal), end = start + dot(step, normal);
    const double slack = tolerance * tolerance * dot(normal, normal);
    if ((start * end > 0 && std::min(start * start, end * end) > slack) || start == end) return {};
    const double fraction = std::clamp(start / (start - end), 0.0, 1.0);
    const Vec3 p = fraction * step;
    const double reach = 4 * tolerance * tolerance;
    if (squared_distance_to_face(a - p, b - p, c - p, reach) >= reach) return {};
    return fraction;
  }

}    // namespace

Enclosure::Enclosure(Triangles closed, double thickness) :
    mesh(std::move(closed)), tolerance(thickness), tree(face_boxes(mesh, thickness))
{
}

template <class Visit>
void Enclosure::for_each_crossing(const Vec3 &point, double from_x, Visit visit) const
{
  const Vec3 axis(0, point[1], point[2]);
  tree.search(
      [&](const package::Branch &box) {
        return std::max(std::max(box.lo[1] - axis[1], axis[1] - box.hi[1]),
                        std::max(box.lo[2] - axis[2], axis[2] - box.hi[2])) <= 0 &&
            box.hi[0] >= from_x;
      },
      [&](std::uint32_t f) {
        const auto corners = mesh.corners(mesh.faces[f]);
        const Vec3 a = corners[0] - axis, b = corners[1] - axis, c = corners[2] - axis;
        const int lefts = passes_left(a, b) + passes_left(b, c) + passes_left(c, a);
        if (lefts == 1 || lefts == 2) return;
        const double wa = std::abs(cross(b, c)[0]), wb = std::abs(cross(c, a)[0]),
                     wc = std::abs(cross(a, b)[0]), sum = wa + wb + wc;
        if (sum == 0 && a[1] == b[1] && b[1] == c[1] && a[2] == b[2] && b[2] == c[2]) return;
        visit(a[0] + (sum > 0 ? (wb * (b[0] - a[0]) + wc * (c[0] - a[0])) / sum : 0));
      });
}

std::vector<double> Enclosure::crossings(const Vec3 &point) const
{
  std::vector<double> found;
  for_each_crossing(point, -INF, [&found](double x) {
    found.push_back(x);
  });
  std::sort(found.begin(), found.end());
  return found;
}

bool Enclosure::contains(const Vec3 &point) const
{
  bool inside = false;
  for_each_crossing(point, point[0], [&](double x) {
    inside = inside != (x > point[0]);
  });
  return inside;
}

double Enclosure::distance(const Vec3 &point, double enough) const
{
  double least = enough * enough;
  tree.around(point, least, [&](std::uint32_t f) {
    const auto [a, b, c] = mesh.corners(mesh.faces[f]);
    least = std::min(least, squared_distance_to_face(a - point, b - point, c - point, least));
  });
  return least < enough * enough ? std::sqrt(least) : enough;
}

bool Enclosure::holds_segment(const Vec3 &from, const Vec3 &to) const
{
  const Vec3 step = to - from;
  std::vector<double> fractions;
  tree.along(from, to, [&](std::uint32_t f) {
    const auto [a, b, c] = mesh.corners(mesh.faces[f]);
    if (const auto fraction = meeting(a - from, b - from, c - from, step, tolerance))
      fractions.push_back(*fraction);
  });
  if (fractions.empty()) return true;

  // Between two meetings with the surface, the segment is all in or all out.
  fractions.push_back(1);
  std::sort(fractions.begin(), fractions.end());
  const double least_fraction = tolerance / norm(step);
  double previous = 0;
  for (const double fraction : fractions) {
    const Vec3 middle = from + 0.5 * (previous + fraction) * step;
    if (fraction - previous > least_fraction && !contains(middle) &&
        distance(middle, tolerance) >= tolerance)
      return false;
    previous = fraction;
  }
  return true;
}

}    // namespace peridem::mesh
