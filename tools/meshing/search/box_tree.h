// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "package.h"
#include "peridem_util_box_tree.h"

#include <cstdint>
#include <vector>

namespace peridem::mesh {

/// The package's bounding-volume tree, over numbered boxes. VTK's locators keep scratch space in the
/// object, so threads cannot share them. Searches call visit(number) for a superset of what they
/// describe.
class BoxTree {
 public:
  explicit BoxTree(const std::vector<Box> &boxes);
  /// Each point is a box of no size.
  static BoxTree of_points(const std::vector<Vec3> &points);

  /// The boxes for which meets(box) holds; it must then hold for any box around them.
  template <class Meets, class Visit> void search(Meets meets, Visit visit) const
  {
    if (!branches.empty()) package::search_tree(branches.data(), meets, by_number(visit));
  }

  /// The boxes that a segment meets.
  template <class Visit> void along(const Vec3 &from, const Vec3 &to, Visit visit) const
  {
    if (branches.empty()) return;
    package::search_along(branches.data(), to_package(from), to_package(to), by_number(visit));
  }

  /// The boxes within reach of a point, nearer ones first. `visit` may shorten the reach.
  template <class Visit>
  void around(const Vec3 &point, const double &squared_reach, Visit visit) const
  {
    if (branches.empty()) return;
    package::search_around(branches.data(), to_package(point), squared_reach, by_number(visit));
  }

  /// Calls visit(a, b) for the boxes a that lie within `range` of a box b moved by `shift`. With no
  /// shift, a pair comes in only one of its two orders, and no box is paired with itself.
  template <class Visit> void pairs(double range, const Vec3 &shift, Visit visit) const
  {
    if (!branches.empty()) pairs_below(0, 0, range * range, to_package(shift), visit);
  }

 private:
  std::vector<package::Branch> branches;
  std::vector<std::uint32_t> numbers;    ///< of the boxes, by their places in the tree

  template <class Visit> auto by_number(Visit &visit) const
  {
    return [this, &visit](int place) {
      visit(numbers[place]);
    };
  }

  template <class Visit>
  void pairs_below(int m, int n, double squared_range, const package::Vec3 &shift,
                   Visit &visit) const
  {
    const package::Branch &a = branches[m], &b = branches[n];
    const package::Branch offsets{a.lo - b.hi, a.hi - b.lo, 0, 0, 0};
    if (offsets.squared_distance(shift) > squared_range) return;
    const bool same = m == n && dot(shift, shift) == 0;
    const auto descend = [&](int below_a, int below_b) {
      pairs_below(below_a, below_b, squared_range, shift, visit);
    };
    if (a.after == m + 1 && b.after == n + 1) {
      for (int i = a.first; i < a.last; ++i)
        for (int j = same ? i + 1 : b.first; j < b.last; ++j) visit(numbers[i], numbers[j]);
    } else if (same) {
      const int left = m + 1, right = branches[left].after;
      descend(left, left);
      descend(left, right);
      descend(right, right);
    } else if (a.last - a.first > b.last - b.first) {
      descend(m + 1, n);
      descend(branches[m + 1].after, n);
    } else {
      descend(m, n + 1);
      descend(m, branches[n + 1].after);
    }
  }
};

/// Two indices, the lower first.
using IndexPair = std::array<std::size_t, 2>;

/// The pairs of boxes that come within `range` of each other along every axis, in order.
std::vector<IndexPair> close_pairs(const std::vector<Box> &boxes, double range);

}    // namespace peridem::mesh
