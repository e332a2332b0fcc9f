// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "geometry.h"

#include <cstdint>
#include <vector>

namespace peridem::mesh {

inline void enlarge(Box &box, const Box &other)
{
  for (int d = 0; d < 3; ++d) {
    box.lo[d] = std::min(box.lo[d], other.lo[d]);
    box.hi[d] = std::max(box.hi[d], other.hi[d]);
  }
}

/// A bounding-volume tree over numbered boxes. VTK's locators keep scratch space in the object, so
/// threads cannot share them. Searches call visit(number) for a superset of what they describe.
class BoxTree {
 public:
  explicit BoxTree(const std::vector<Box> &boxes);
  /// Each point is a box of no size.
  static BoxTree of_points(const std::vector<Vec3> &points);

  /// The boxes for which meets(box) holds; it must then hold for any box around them.
  template <class Meets, class Visit> void search(Meets meets, Visit visit) const
  {
    for (std::uint32_t n = 0; n < nodes.size();) {
      const Node &node = nodes[n];
      if (!meets(node.box)) {
        n = node.after;
        continue;
      }
      if (node.after == ++n) visit_leaf(node, visit);
    }
  }

  /// The boxes that a segment meets.
  template <class Visit> void along(const Vec3 &from, const Vec3 &to, Visit visit) const
  {
    Vec3 inverse;
    for (int d = 0; d < 3; ++d)
      inverse[d] = std::abs(to[d] - from[d]) > 1e-200 ? 1 / (to[d] - from[d]) : 1e200;
    search(
        [&](const Box &box) {
          double enter = 0, leave = 1;
          for (int d = 0; d < 3; ++d) {
            const double a = (box.lo[d] - from[d]) * inverse[d];
            const double b = (box.hi[d] - from[d]) * inverse[d];
            enter = std::max(enter, std::min(a, b));
            leave = std::min(leave, std::max(a, b));
          }
          return enter <= leave;
        },
        visit);
  }

  /// The boxes within reach of a point, nearer ones first. `visit` may shorten the reach.
  template <class Visit>
  void around(const Vec3 &point, const double &squared_reach, Visit visit) const
  {
    std::array<std::pair<double, std::uint32_t>, 64> pending;
    std::size_t count = nodes.empty() ? 0 : 1;
    while (count > 0) {
      const auto [distance, n] = pending[--count];
      if (distance > squared_reach) continue;
      if (nodes[n].after == n + 1) {
        visit_leaf(nodes[n], visit);
        continue;
      }
      const std::uint32_t left = n + 1, right = nodes[left].after;
      const double to_left = squared_distance(point, nodes[left].box);
      const double to_right = squared_distance(point, nodes[right].box);
      pending[count + (to_left < to_right)] = {to_left, left};
      pending[count + !(to_left < to_right)] = {to_right, right};
      count += 2;
    }
  }

  /// Calls visit(a, b) for the boxes a that lie within `range` of a box b moved by `shift`. With no
  /// shift, a pair comes in only one of its two orders, and no box is paired with itself.
  template <class Visit> void pairs(double range, const Vec3 &shift, Visit visit) const
  {
    if (!nodes.empty()) pairs_below(0, 0, range * range, shift, visit);
  }

 private:
  /// In depth-first order, so a leaf is a node whose `after` is the next one.
  struct Node {
    Box box;
    std::uint32_t after, first, last;
  };
  struct Entry {
    std::array<float, 3> centre;
    std::uint32_t number;
  };

  std::vector<Node> nodes;
  std::vector<std::uint32_t> numbers;

  void grow(const std::vector<Box> &boxes, std::vector<Entry> &entries, std::uint32_t first,
            std::uint32_t last);

  template <class Visit> void visit_leaf(const Node &leaf, Visit &visit) const
  {
    for (std::uint32_t i = leaf.first; i < leaf.last; ++i) visit(numbers[i]);
  }

  template <class Visit>
  void pairs_below(std::uint32_t m, std::uint32_t n, double squared_range, const Vec3 &shift,
                   Visit &visit) const
  {
    const Node &a = nodes[m], &b = nodes[n];
    const Box offsets{a.box.lo - b.box.hi, a.box.hi - b.box.lo};
    if (squared_distance(shift, offsets) > squared_range) return;
    const bool same = m == n && dot(shift, shift) == 0;
    const auto descend = [&](std::uint32_t below_a, std::uint32_t below_b) {
      pairs_below(below_a, below_b, squared_range, shift, visit);
    };
    if (a.after == m + 1 && b.after == n + 1) {
      for (std::uint32_t i = a.first; i < a.last; ++i)
        for (std::uint32_t j = same ? i + 1 : b.first; j < b.last; ++j)
          visit(numbers[i], numbers[j]);
    } else if (same) {
      const std::uint32_t left = m + 1, right = nodes[left].after;
      descend(left, left);
      descend(left, right);
      descend(right, right);
    } else if (a.last - a.first > b.last - b.first) {
      descend(m + 1, n);
      descend(nodes[m + 1].after, n);
    } else {
      descend(m, n + 1);
      descend(m, nodes[n + 1].after);
    }
  }

  static double squared_distance(const Vec3 &point, const Box &box)
  {
    double sum = 0;
    for (int d = 0; d < 3; ++d) {
      const double gap = point[d] - std::min(std::max(point[d], box.lo[d]), box.hi[d]);
      sum += gap * gap;
    }
    return sum;
  }
};

}    // namespace peridem::mesh
