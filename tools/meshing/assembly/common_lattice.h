// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "solid/solid.h"

#include <memory>

namespace peridem::mesh {

struct CommonLattice {
  double spacing;
  std::vector<std::vector<Vec3>> nodes;    ///< in each solid; a small one may have none
};

/// One lattice through solids that do not overlap. Its spacing is within 1 % of the one wanted.
/// Where it can be, it is laid so that its cells hold at least the volume of the solids that have
/// nodes: then the solver's default contact radius is no more than the spacing.
CommonLattice common_lattice(const std::vector<std::shared_ptr<const Solid>> &solids,
                             double wanted_spacing);

}    // namespace peridem::mesh
