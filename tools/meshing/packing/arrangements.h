// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "packing/packing.h"

namespace peridem::mesh {

// The parts of pack(). Each leaves the container wherever it comes to lie.

/// One grain in each cell of a grid, x fastest. The cells just fit the largest grain.
void pack_on_grid(Sample &sample, const PackSettings &settings);

void pack_at_random(Sample &sample, const PackSettings &settings);

/// In the terms in which the fraction was asked for.
[[noreturn]] void refuse_fraction(const PackSettings &settings, double reached);

}    // namespace peridem::mesh
