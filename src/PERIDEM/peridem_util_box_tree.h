// SPDX-License-Identifier: GPL-2.0-only

// A bounding-volume tree over a list of items. It is one flat array, so a device can search it too.

#ifndef LMP_PERIDEM_UTIL_BOX_TREE_H
#define LMP_PERIDEM_UTIL_BOX_TREE_H

#include "peridem_util_math.h"

#include <algorithm>
#include <vector>

namespace LAMMPS_NS {
namespace PeriDEM {

  /// A box of the tree. They are stored depth first, so an inner one's first child follows it.
  struct Branch {
    Vec3 lo, hi;
    int after;    ///< the first branch that does not descend from it; for a leaf, the next one
    int first, last;    ///< the range of the items in it

    PERIDEM_INLINE double squared_distance(const Vec3 &p) const
    {
      return square(p.x - smaller(larger(p.x, lo.x), hi.x)) +
          square(p.y - smaller(larger(p.y, lo.y), hi.y)) +
          square(p.z - smaller(larger(p.z, lo.z), hi.z));
    }
  };

  /// Appends the branches over a range of items, which it reorders, and returns the box around them.
  /// A range is halved across the longest extent of the items' `centre`.
  template <class Item, class BoundsOf>
  Bounds grow_tree(std::vector<Branch> &tree, Item *items, int first, int last, int leaf_size,
                   BoundsOf bounds_of)
  {
    const int own = tree.size(), half = first + (last - first) / 2;
    tree.emplace_back();
    Bounds box, centres;
    if (last - first <= leaf_size) {
      for (int k = first; k < last; ++k) box.join(bounds_of(items[k]));
    } else {
      for (int k = first; k < last; ++k)
        centres.add({items[k].centre[0], items[k].centre[1], items[k].centre[2]});
      const int axis = centres.longest_axis();
      const auto before = [axis](const Item &a, const Item &b) {
        return a.centre[axis] < b.centre[axis];
      };
      std::nth_element(items + first, items + half, items + last, before);
      box = grow_tree(tree, items, first, half, leaf_size, bounds_of);
      box.join(grow_tree(tree, items, half, last, leaf_size, bounds_of));
    }
    tree[own] = {box.lo, box.hi, int(tree.size()), first, last};
    return box;
  }

  /// Calls visit(item's place) in each leaf that passes test(branch), as all branches above it do.
  template <class AnyBranch, class Test, class Visit>
  PERIDEM_INLINE void search_tree(const AnyBranch *tree, Test test, Visit visit)
  {
    for (int b = 0, end = tree[0].after; b < end;) {
      const AnyBranch &branch = tree[b];
      if (!test(branch))
        b = branch.after;
      else if (branch.after == ++b)
        for (int k = branch.first; k < branch.last; ++k) visit(k);
    }
  }

  /// The same for the leaves that a segment meets. The margin is for rounding.
  template <class Visit>
  void search_along(const Branch *tree, const Vec3 &from, const Vec3 &to, Visit visit)
  {
    // Along an axis without a step, the margin lets the segment lie in the plane of a box's face.
    double inverse[3], margin[3];
    for (int d = 0; d < 3; ++d) {
      margin[d] = std::fabs(to[d] - from[d]) > 1e-200 ? 0 : 1;
      inverse[d] = margin[d] > 0 ? 1e200 : 1 / (to[d] - from[d]);
    }
    const auto meets = [&](const Branch &box) {
      double enter = 0, leave = 1;
      for (int d = 0; d < 3; ++d) {
        const double a = (box.lo[d] - from[d]) * inverse[d];
        const double b = (box.hi[d] - from[d]) * inverse[d] + margin[d];
        enter = larger(enter, smaller(a, b));
        leave = smaller(leave, larger(a, b));
      }
      return enter <= leave + 1e-12;
    };
    search_tree(tree, meets, visit);
  }

  /// The same for the leaves within reach of a point, nearer ones first. `visit` may shorten the reach.
  template <class Visit>
  void search_around(const Branch *tree, const Vec3 &p, const double &squared_reach,
                     const Visit &visit, int b = 0)
  {
    if (tree[b].after == b + 1) {
      for (int k = tree[b].first; k < tree[b].last; ++k) visit(k);
      return;
    }
    const int child[2] = {b + 1, tree[b + 1].after};
    const double gap[2] = {tree[child[0]].squared_distance(p), tree[child[1]].squared_distance(p)};
    for (const bool k : {gap[1] <= gap[0], gap[1] > gap[0]})
      if (gap[k] <= squared_reach) search_around(tree, p, squared_reach, visit, child[k]);
  }

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
