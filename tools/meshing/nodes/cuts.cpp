// SPDX-License-Identifier: GPL-2.0-only
#include "nodes/meshing.h"

#include "nodes/point_grid.h"

namespace peridem::mesh {

std::shared_ptr<const Cuts> find_cuts(const Solid &solid, const std::vector<Vec3> &nodes,
                                      double range)
{
  // A segment that two clear balls cover is inside, so only nodes near the surface need a partner.
  std::vector<double> clear(nodes.size());
  std::transform(nodes.begin(), nodes.end(), clear.begin(), [&](const Vec3 &node) {
    return solid.clearance(node, range);
  });
  if (std::all_of(clear.begin(), clear.end(), [range](double radius) {
        return radius >= range;
      }))
    return nullptr;

  PointGrid grid(range);
  for (const Vec3 &node : nodes) grid.add(node);
  Cuts cuts;
  for (std::uint32_t i = 0; i < nodes.size(); ++i) {
    if (clear[i] >= range) continue;
    grid.for_each_within(nodes[i], range, [&](std::uint32_t j, double distance) {
      if (j > i && distance >= clear[i] + clear[j] && !solid.holds_segment(nodes[i], nodes[j]))
        cuts.push_back({i, j});
    });
  }
  std::sort(cuts.begin(), cuts.end());
  return cuts.empty() ? nullptr : std::make_shared<const Cuts>(std::move(cuts));
}

}    // namespace peridem::mesh
