// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "nodes/grain.h"
#include "solid/solid.h"

namespace peridem::mesh {

/// The cubic cells that tile the solid's bounding box, with `border` more on each side.
Lattice lattice_over(const Solid &solid, double spacing, int border = 0);

/// Nodes at the centres of those cells, where they lie inside the solid; a single node if none
/// does. They share the solid's volume, or area, equally.
Grain lattice_grain(const Solid &solid, double spacing);

}    // namespace peridem::mesh
