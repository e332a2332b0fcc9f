// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "nodes/grain.h"
#include "search/neighbour_search.h"

namespace peridem::mesh {

/// Two grains' indices, the lower first.
using GrainPair = IndexPair;

/// Nodes that were laid exactly a gap apart may be this much of it nearer, by rounding.
constexpr double GAP_ROUNDING = 1e-9;

/// The indices of the nodes that lie in the box once shifted.
std::vector<std::size_t> nodes_in(const Grain &grain, const Vec3 &shift, const Box &box);

/// Calls visit(node of a, node of b), as indices, for all that are within `range` once b is
/// shifted. The boxes bound the grains as they are.
template <class Visit>
void for_close_nodes(const Grain &a, const Box &box_a, const Grain &b, const Box &box_b,
                     const Vec3 &shift, double range, Visit visit)
{
  const auto from_a = nodes_in(a, -1 * shift, box_b.grown(range));
  if (from_a.empty()) return;
  const auto from_b = nodes_in(b, shift, box_a.grown(range));
  if (from_b.empty()) return;
  std::vector<Vec3> near_b;
  near_b.reserve(from_a.size());
  for (const std::size_t i : from_a) near_b.push_back(a.nodes[i]);
  const NeighbourSearch neighbours(std::move(near_b));
  for (const std::size_t j : from_b)
    neighbours.for_each_within(b.nodes[j] + shift, range, [&](std::uint32_t n, double) {
      visit(from_a[n], j);
    });
}

}    // namespace peridem::mesh
