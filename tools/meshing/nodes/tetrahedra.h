// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "nodes/grain.h"
#include "solid/solid.h"

namespace peridem::mesh {

/// Nodes at the vertices of a tetrahedral mesh of the solid (triangular in 2D), each with its share
/// of the elements around it. A solid too small for such a mesh gets a lattice.
Grain tetrahedral_grain(const Solid &solid, double spacing);

}    // namespace peridem::mesh
