// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "nodes/grain.h"
#include "solid/solid.h"

namespace peridem::mesh {

/// Nodes at the centres of the cubic cells that tile the solid's bounding box, where those lie
/// inside it; a single node if none does.
Grain lattice_grain(const Solid &solid, double spacing);

}    // namespace peridem::mesh
