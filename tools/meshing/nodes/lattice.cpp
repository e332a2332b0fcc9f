// SPDX-License-Identifier: GPL-2.0-only
#include "nodes/lattice.h"

#include <stdexcept>

namespace peridem::mesh {

Lattice lattice_over(const Solid &solid, double spacing, int border)
{
  // The limit on nodes does not bound the cells around a thin, oblique or hollow grain.
  constexpr double MAX_CELLS = 1e9;
  const Box box = solid.bounds();
  Lattice lattice{box.centre(), spacing, {1, 1, 1}};
  double cells = 1;
  for (int d = 0; d < solid.dimension(); ++d) {
    // Rounding keeps the outer nodes off the bounding planes, and loses no cell centre between them.
    const double count = std::max(1.0, std::round(box.size()[d] / spacing)) + 2 * border;
    cells *= count;
    if (!(cells <= MAX_CELLS))
      throw std::runtime_error("a grain's bounding box holds more than the limit of 1e9 cells; "
                               "check --spacing, --nodes and --scale");
    lattice.cells[d] = count;
  }
  // Nearly all the cells would be searched in vain, for nodes too far apart to be bonded.
  constexpr double MANY_CELLS = 1e5, LEAST_FILLED = 2e-5;
  if (cells > MANY_CELLS &&
      solid.volume() < LEAST_FILLED * cells * std::pow(spacing, solid.dimension()))
    throw std::runtime_error(
        "a grain is too thin to mesh: it fills less than 0.002 % of its bounding box");
  return lattice;
}

Grain lattice_grain(const Solid &solid, double spacing)
{
  Grain grain;
  grain.nodes = solid.points_inside(lattice_over(solid, spacing));
  if (grain.nodes.empty()) grain.nodes.push_back(solid.bounds().centre());
  grain.volumes.assign(grain.nodes.size(), solid.volume() / grain.nodes.size());
  return grain;
}

}    // namespace peridem::mesh
