// SPDX-License-Identifier: GPL-2.0-only
#include "volumes/basins.h"

#include "package.h"

namespace peridem::mesh {
namespace {

  // What the steps of the voxels can take off a neck's depth.
  constexpr double STEPS = 0.3;
  // A neck's width by its area counts for this much more, as pores take from that area.
  constexpr double BY_AREA = 1.15;
  // A part whose diameter is below this share of its neighbor's may be a bump. The smaller it is, the
  // narrower a neck holds it.
  constexpr double BUMP = 0.2;

  /// Joins the pairs whose width is at least `neck`, the widest first. The widths change as it goes, so
  /// it repeats that until none is left. Each round ends with the necks between the new groups.
  template <class Width>
  void join_wide(Basins &found, DisjointSets &grains, double neck, Width width)
  {
    for (bool joined = true; joined;) {
      std::vector<std::pair<double, Basins::Pair>> widest_first;
      for (const auto &[pair, between] : found.necks)
        if (const double own = width(found.basins[pair.first], found.basins[pair.second], between);
            own >= neck)
          widest_first.emplace_back(-own, pair);
      std::sort(widest_first.begin(), widest_first.end());
      joined = !widest_first.empty();
      for (const auto &[unused, pair] : widest_first) {
        const int a = grains.root(pair.first), b = grains.root(pair.second);
        Basins::Basin &one = found.basins[a], &other = found.basins[b];
        if (a == b || width(one, other, found.necks[pair]) < neck) continue;
        one = other = {std::max(one.depth, other.depth), one.volume + other.volume};
        grains.join(a, b);
      }
      std::map<Basins::Pair, Basins::Neck> necks;
      for (const auto &[pair, between] : found.necks) {
        const std::uint32_t a = grains.root(pair.first), b = grains.root(pair.second);
        if (a == b) continue;
        Basins::Neck &sum = necks[std::minmax(a, b)];
        sum = {std::max(sum.depth, between.depth), sum.shadows + between.shadows};
      }
      found.necks = std::move(necks);
    }
  }

}    // namespace

std::vector<std::uint32_t> grains_among(Basins found, double neck)
{
  using Basin = Basins::Basin;
  DisjointSets grains(found.basins.size());
  join_wide(found, grains, neck, [](const Basin &a, const Basin &b, const Basins::Neck &between) {
    const double lower = std::min(a.depth, b.depth);
    return between.depth >= lower - STEPS ? 1 + between.depth : between.depth / lower;
  });
  // Pores and thin walls leave a grain no deep neck, but many shallow ones.
  join_wide(found, grains, neck, [](const Basin &a, const Basin &b, const Basins::Neck &between) {
    const double small = sphere_diameter(std::min(a.volume, b.volume)),
                 large = sphere_diameter(std::max(a.volume, b.volume));
    const double across = std::sqrt(4 / PI * norm(between.shadows));
    return small > 0 ? BY_AREA * across / small * std::max(1.0, BUMP * large / small) : INF;
  });
  std::vector<std::uint32_t> grain_of(found.basins.size());
  for (std::size_t n = 0; n < grain_of.size(); ++n) grain_of[n] = grains.root(n);
  return grain_of;
}

}    // namespace peridem::mesh
