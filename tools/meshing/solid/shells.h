// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "solid/surface.h"

namespace peridem::mesh {

/// The shells that a surface consists of, in the order of their first faces. They may cross, have
/// holes, or share vertices, edges and walls; a wall goes to the shells on both its sides. What
/// encloses nothing is left out, and there are none if that is much of it. The surface's coordinates are finite, and its faces valid.
std::vector<Surface> shells_of(const Surface &surface);

}    // namespace peridem::mesh
