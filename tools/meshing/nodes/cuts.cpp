// SPDX-License-Identifier: GPL-2.0-only
#include "nodes/meshing.h"

#include "search/box_tree.h"

namespace peridem::mesh {

std::shared_ptr<const Cuts> find_cuts(const Solid &solid, const std::vector<Vec3> &nodes,
                                      double range)
{
  // A segment that two clear balls cover is inside, so only nodes near the surface need a partner.
  std::vector<Vec3> shallow;
  std::vector<std::uint32_t> numbers;
  std::vector<double> clear;
  for (std::uint32_t n = 0; n < nodes.size(); ++n)
    if (const double radius = solid.clearance(nodes[n], range); radius < range) {
      shallow.push_back(nodes[n]);
      numbers.push_back(n);
      clear.push_back(radius);
    }

  Cuts cuts;
  BoxTree::of_points(shallow).pairs(range, {}, [&](std::uint32_t a, std::uint32_t b) {
    const Vec3 apart = shallow[a] - shallow[b];
    if (dot(apart, apart) > range * range || norm(apart) < clear[a] + clear[b]) return;
    const auto [i, j] = std::minmax(numbers[a], numbers[b]);
    if (!solid.holds_segment(nodes[i], nodes[j])) cuts.push_back({i, j});
  });
  std::sort(cuts.begin(), cuts.end());
  return cuts.empty() ? nullptr : std::make_shared<const Cuts>(std::move(cuts));
}

}    // namespace peridem::mesh
