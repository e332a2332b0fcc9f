// SPDX-License-Identifier: GPL-2.0-only
#include "search/neighbour_search.h"

namespace peridem::mesh {
namespace {

  constexpr std::size_t LEAST_BATCH = 32;    // fewer points are tested faster than a tree is built

}    // namespace

NeighbourSearch::NeighbourSearch(std::vector<Vec3> among) : all(std::move(among))
{
  batch_from(0);
}

// Batches merge as the digits of a binary counter carry, so that n points lie in at most log2(n)
// trees, and each point is sorted into a tree at most log2(n) times.
void NeighbourSearch::add(const Vec3 &point)
{
  all.push_back(point);
  if (all.size() - batched < LEAST_BATCH) return;
  std::uint32_t first = batched;
  while (!batches.empty() && first - batches.back().first <= all.size() - first) {
    first = batches.back().first;
    batches.pop_back();
  }
  batch_from(first);
}

void NeighbourSearch::batch_from(std::uint32_t first)
{
  batches.push_back({first, BoxTree::of_points({all.begin() + first, all.end()})});
  batched = all.size();
}

bool NeighbourSearch::any_within(const Vec3 &point, double range) const
{
  double reach = range * range;
  around(point, reach, [&reach](std::uint32_t, double) {
    reach = -1;
  });
  return reach < 0;
}

std::vector<NeighbourSearch::Found> NeighbourSearch::nearest(const Vec3 &point,
                                                             std::size_t count) const
{
  std::vector<Found> found;
  found.reserve(count + 1);
  double reach = INF;
  around(point, reach, [&](std::uint32_t n, double squared) {
    auto place = found.end();
    while (place != found.begin() && (place - 1)->distance > squared) --place;
    found.insert(place, {squared, n});
    if (found.size() > count) found.pop_back();
    if (found.size() == count) reach = found.back().distance;
  });
  for (Found &one : found) one.distance = std::sqrt(one.distance);
  return found;
}

}    // namespace peridem::mesh
