// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "solid/solid.h"

namespace peridem::mesh {

/// The solid's part in each of some regions that do not overlap. They share out its volume.
Solids portions_within(const std::shared_ptr<const Solid> &solid, const Solids &regions);

/// For each body, its number and then those of its voids: a body within an odd number of others is
/// a void in the smallest of them.
std::vector<std::vector<std::size_t>> with_their_voids(const Solids &shells);

/// Where two bodies cross, the later one gives way. Throws if it would lose much of itself.
Solids made_disjoint(const Solids &bodies);

}    // namespace peridem::mesh
