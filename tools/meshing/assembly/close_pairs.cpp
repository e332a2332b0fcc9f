// SPDX-License-Identifier: GPL-2.0-only
#include "assembly/close_pairs.h"

namespace peridem::mesh {

std::vector<std::size_t> nodes_in(const Grain &grain, const Vec3 &shift, const Box &box)
{
  const Box unshifted{box.lo - shift, box.hi - shift};
  std::vector<std::size_t> inside;
  for (std::size_t n = 0; n < grain.nodes.size(); ++n)
    if (meet({grain.nodes[n], grain.nodes[n]}, unshifted)) inside.push_back(n);
  return inside;
}

}    // namespace peridem::mesh
