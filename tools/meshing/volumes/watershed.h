// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "volumes/runs.h"

namespace peridem::mesh {

/// Parts touching grains at their necks, by a watershed of the distance from the void. A neck parts
/// two grains if it is narrower than `neck` times the smaller one.
std::vector<Runs> parted_voxels(const Grid &grid, const Runs &solid, double neck);

/// The same for any solid, which the grid samples. The parts keep its surface, and its volume in
/// all. A single part is the solid itself.
Solids parted_solid(const std::shared_ptr<const Solid> &solid, const Grid &grid, double neck);

}    // namespace peridem::mesh
