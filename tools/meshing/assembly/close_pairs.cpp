// SPDX-License-Identifier: GPL-2.0-only
#include "assembly/close_pairs.h"

namespace peridem::mesh {
namespace {

  bool meet(const Box &a, const Box &b)
  {
    for (int d = 0; d < 3; ++d)
      if (a.lo[d] > b.hi[d] || b.lo[d] > a.hi[d]) return false;
    return true;
  }

}    // namespace

std::vector<GrainPair> close_pairs(const std::vector<Box> &boxes, double range)
{
  std::vector<GrainPair> pairs;
  // Within the range along each of three axes is within twice the range.
  BoxTree(boxes).pairs(2 * range, {}, [&](std::size_t a, std::size_t b) {
    if (meet(boxes[a].grown(range), boxes[b])) pairs.push_back({std::min(a, b), std::max(a, b)});
  });
  std::sort(pairs.begin(), pairs.end());
  return pairs;
}

std::vector<std::size_t> nodes_in(const Grain &grain, const Vec3 &shift, const Box &box)
{
  const Box unshifted{box.lo - shift, box.hi - shift};
  std::vector<std::size_t> inside;
  for (std::size_t n = 0; n < grain.nodes.size(); ++n)
    if (meet({grain.nodes[n], grain.nodes[n]}, unshifted)) inside.push_back(n);
  return inside;
}

}    // namespace peridem::mesh
