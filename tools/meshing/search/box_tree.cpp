// SPDX-License-Identifier: GPL-2.0-only
#include "search/box_tree.h"

namespace peridem::mesh {
namespace {

  constexpr std::uint32_t LEAF_SIZE = 8;

}    // namespace

BoxTree::BoxTree(const std::vector<Box> &boxes)
{
  if (boxes.empty()) return;
  Box all;
  for (const Box &box : boxes) enlarge(all, box);
  const double size = std::max(all.longest_side(), std::numeric_limits<double>::min());

  std::vector<Entry> entries;
  entries.reserve(boxes.size());
  for (std::uint32_t n = 0; n < boxes.size(); ++n) {
    const Vec3 centre = 1 / size * (boxes[n].centre() - all.lo);
    entries.push_back({{float(centre[0]), float(centre[1]), float(centre[2])}, n});
  }
  grow(boxes, entries, 0, boxes.size());
  nodes.shrink_to_fit();
  numbers.reserve(entries.size());
  for (const Entry &entry : entries) numbers.push_back(entry.number);
}

BoxTree BoxTree::of_points(const std::vector<Vec3> &points)
{
  std::vector<Box> boxes;
  boxes.reserve(points.size());
  for (const Vec3 &point : points) boxes.push_back({point, point});
  return BoxTree(boxes);
}

void BoxTree::grow(const std::vector<Box> &boxes, std::vector<Entry> &entries, std::uint32_t first,
                   std::uint32_t last)
{
  const std::size_t n = nodes.size();
  nodes.push_back({{}, 0, first, last});
  if (last - first <= LEAF_SIZE) {
    for (std::uint32_t i = first; i < last; ++i) enlarge(nodes[n].box, boxes[entries[i].number]);
  } else {
    Box centres;
    for (std::uint32_t i = first; i < last; ++i) {
      const auto [x, y, z] = entries[i].centre;
      enlarge(centres, {{x, y, z}, {x, y, z}});
    }
    const Vec3 size = centres.size();
    const auto axis = std::max_element(size.begin(), size.end()) - size.begin();
    const std::uint32_t middle = first + (last - first) / 2;
    std::nth_element(entries.begin() + first, entries.begin() + middle, entries.begin() + last,
                     [axis](const Entry &a, const Entry &b) {
                       return a.centre[axis] < b.centre[axis];
                     });
    grow(boxes, entries, first, middle);
    grow(boxes, entries, middle, last);
    nodes[n].box = nodes[n + 1].box;
    enlarge(nodes[n].box, nodes[nodes[n + 1].after].box);
  }
  nodes[n].after = nodes.size();
}

}    // namespace peridem::mesh
