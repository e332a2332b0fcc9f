// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "packing/sample.h"
#include "random.h"

namespace peridem::mesh {

// Each moves the grains rigidly until nodes of different grains are at least a gap apart.

/// One grain in each cell of a nearly cubic grid, x fastest. The cells just fit the largest grain.
void pack_on_grid(Sample &sample, bool rotate, Random &random);

/// A pile in a roughly cubic container: each grain in turn is lowered where it comes to lie lowest.
void pack_by_deposition(Sample &sample, bool rotate, Random &random);

}    // namespace peridem::mesh
