// SPDX-License-Identifier: GPL-2.0-only
#include "nodes/lattice.h"

#include <stdexcept>

namespace peridem::mesh {

Grain lattice_grain(const Solid &solid, double spacing)
{
  // The limit on nodes does not bound the cells around a thin, oblique grain.
  constexpr double MAX_CELLS_A_SIDE = 5000;

  const Box box = solid.bounds();
  if (box.longest_side() > MAX_CELLS_A_SIDE * spacing)
    throw std::runtime_error(
        "a grain is over the limit of 5000 spacings long; check --spacing, --nodes and --scale");

  // Rounding keeps the outer nodes off the bounding planes, and loses no cell centre between them.
  Lattice lattice{box.centre(), spacing, {}};
  for (int d = 0; d < 3; ++d) lattice.cells[d] = std::max(1L, std::lround(box.size()[d] / spacing));

  Grain grain;
  grain.nodes = solid.points_inside(lattice);
  if (grain.nodes.empty()) grain.nodes.push_back(box.centre());
  grain.volumes.assign(grain.nodes.size(), solid.volume() / grain.nodes.size());
  return grain;
}

}    // namespace peridem::mesh
