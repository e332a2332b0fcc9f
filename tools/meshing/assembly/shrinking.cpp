// SPDX-License-Identifier: GPL-2.0-only
#include "assembly/shrinking.h"

#include "parallel.h"

namespace peridem::mesh {
namespace {

  /// The least e beyond which |apart + e * line| >= gap, for |apart| < gap.
  double spread_to_part(const Vec3 &apart, const Vec3 &line, double gap)
  {
    const double a = dot(line, line), b = dot(apart, line), c = dot(apart, apart) - gap * gap;
    return a > 0 ? (std::sqrt(b * b - a * c) - b) / a : INF;
  }

}    // namespace

// Shrinking grains and gap by s is the same as spreading the centroids by 1 / s. Each pair of nodes
// rules out one interval of spreads, so stepping to the farthest end of those that hold the present
// spread skips no solution.
Shrinking least_shrinking(const std::vector<Grain> &grains, double gap)
{
  std::vector<Vec3> centroids;
  std::vector<Box> boxes;
  for (const Grain &grain : grains) {
    centroids.push_back(grain.centroid());
    boxes.push_back(bounds_of(grain.nodes));
  }

  Shrinking shrinking;
  for (double extra = 0; shrinking.factor >= LEAST_SHRINK;) {
    std::vector<Box> spread = boxes;
    for (std::size_t g = 0; g < grains.size(); ++g) {
      const Vec3 shift = extra * (centroids[g] - centroids[0]);
      spread[g] = {boxes[g].lo + shift, boxes[g].hi + shift};
    }
    const std::vector<GrainPair> pairs = close_pairs(spread, gap);
    std::vector<double> steps(pairs.size(), 0.0);
    parallel_for(pairs.size(), [&](std::size_t n) {
      const std::size_t a = pairs[n][0], b = pairs[n][1];
      const Vec3 line = centroids[b] - centroids[a], shift = extra * line;
      for_close_nodes(grains[a], boxes[a], grains[b], boxes[b], shift, (1 - GAP_ROUNDING) * gap,
                      [&](std::size_t i, std::size_t j) {
                        const Vec3 apart = grains[b].nodes[j] - grains[a].nodes[i] + shift;
                        // The margin keeps the steps finite where rounding is coarse.
                        const double step = spread_to_part(apart, line, gap) + GAP_ROUNDING;
                        steps[n] = std::max({steps[n], step, GAP_ROUNDING});
                      });
    });
    const auto longest = std::max_element(steps.begin(), steps.end());
    if (longest == steps.end() || *longest == 0) break;
    extra += *longest;
    shrinking = {1 / (1 + extra), pairs[longest - steps.begin()]};
  }
  return shrinking;
}

}    // namespace peridem::mesh
