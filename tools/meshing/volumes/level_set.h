// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "solid/solid.h"
#include "volumes/image.h"

#include <memory>

namespace peridem::mesh {

/// Where a function is negative, within the grid that samples it (i fastest). The function need not
/// be a distance. Throws if the values bound no solid.
std::shared_ptr<const Solid> level_set_solid(const Grid &grid, std::vector<float> values);

}    // namespace peridem::mesh
