// SPDX-License-Identifier: GPL-2.0-only
#include "search/box_tree.h"

namespace peridem::mesh {

BoxTree::BoxTree(const std::vector<Box> &boxes)
{
  constexpr int LEAF_SIZE = 8;
  if (boxes.empty()) return;
  Box all;
  for (const Box &box : boxes) enlarge(all, box);
  const double size = std::max(all.longest_side(), std::numeric_limits<double>::min());

  // Single precision halves the bytes that the sorting moves.
  struct Item {
    std::array<float, 3> centre;
    std::uint32_t number;
  };
  std::vector<Item> items;
  items.reserve(boxes.size());
  for (std::uint32_t n = 0; n < boxes.size(); ++n) {
    const Vec3 centre = 1 / size * (boxes[n].centre() - all.lo);
    items.push_back({{float(centre[0]), float(centre[1]), float(centre[2])}, n});
  }
  package::grow_tree(branches, items.data(), 0, items.size(), LEAF_SIZE,
                     [&boxes](const Item &item) {
                       return package::Bounds{to_package(boxes[item.number].lo),
                                              to_package(boxes[item.number].hi)};
                     });
  branches.shrink_to_fit();
  numbers.reserve(items.size());
  for (const Item &item : items) numbers.push_back(item.number);
}

BoxTree BoxTree::of_points(const std::vector<Vec3> &points)
{
  std::vector<Box> boxes;
  boxes.reserve(points.size());
  for (const Vec3 &point : points) boxes.push_back({point, point});
  return BoxTree(boxes);
}

std::vector<IndexPair> close_pairs(const std::vector<Box> &boxes, double range)
{
  std::vector<IndexPair> pairs;
  // Within the range along each of three axes is within twice the range.
  BoxTree(boxes).pairs(2 * range, {}, [&](std::size_t a, std::size_t b) {
    if (meet(boxes[a].grown(range), boxes[b])) pairs.push_back({std::min(a, b), std::max(a, b)});
  });
  std::sort(pairs.begin(), pairs.end());
  return pairs;
}

}    // namespace peridem::mesh
