// SPDX-License-Identifier: GPL-2.0-only
#include "assembly/combine.h"

#include "assembly/close_pairs.h"
#include "parallel.h"

#include <sstream>
#include <stdexcept>

namespace peridem::mesh {
namespace {

  /// Whether a node of `inner` lies among those of `outer`, however coarse they are. In a cubic
  /// lattice, any point has a node within sqrt(3) / 2 cells, and one in each octant within sqrt(3).
  bool surrounds(const Grain &outer, const Box &outer_box, const Grain &inner, const Box &inner_box)
  {
    constexpr double DIAGONAL = 1.75;
    constexpr unsigned NEAR = 1U << 8, SURROUNDED = 2 * NEAR - 1;
    if (outer_box.volume() == 0) return false;
    const double largest = *std::max_element(outer.volumes.begin(), outer.volumes.end());
    std::vector<unsigned> seen(inner.nodes.size(), 0);
    bool found = false;
    for_close_nodes(outer, outer_box, inner, inner_box, {}, DIAGONAL * std::cbrt(largest),
                    [&](std::size_t i, std::size_t j) {
                      const Vec3 d = outer.nodes[i] - inner.nodes[j];
                      const double reach = DIAGONAL * std::cbrt(outer.volumes[i]);
                      if (norm(d) > reach) return;
                      seen[j] |= 1U << ((d[0] > 0) + 2 * (d[1] > 0) + 4 * (d[2] > 0));
                      if (norm(d) < reach / 2) seen[j] |= NEAR;
                      found = found || seen[j] == SURROUNDED;
                    });
    return found;
  }

}    // namespace

void require_apart(const std::vector<Grain> &grains, double gap)
{
  std::vector<Box> boxes(grains.size());
  for (std::size_t g = 0; g < grains.size(); ++g) boxes[g] = bounds_of(grains[g].nodes);
  const std::vector<GrainPair> pairs = close_pairs(boxes, gap);
  parallel_for(pairs.size(), [&](std::size_t n) {
    const std::size_t a = pairs[n][0], b = pairs[n][1];
    double nearest = INF;
    for_close_nodes(grains[a], boxes[a], grains[b], boxes[b], {}, (1 - GAP_ROUNDING) * gap,
                    [&](std::size_t i, std::size_t j) {
                      nearest = std::min(nearest, norm(grains[a].nodes[i] - grains[b].nodes[j]));
                    });
    const bool overlap = surrounds(grains[a], boxes[a], grains[b], boxes[b]) ||
        surrounds(grains[b], boxes[b], grains[a], boxes[a]);
    if (!overlap && nearest == INF) return;
    std::ostringstream message;
    message << "grains " << a + 1 << " and " << b + 1;
    if (overlap)
      message << " overlap: one has nodes inside the other";
    else
      message << " start in contact: their nodes are " << nearest << " apart, and need " << gap;
    throw std::runtime_error(message.str());
  });
}

}    // namespace peridem::mesh
