// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "random.h"
#include "solid/surface.h"

namespace peridem::mesh {

/// An angular grain with the volume of a sphere of `radius`, and its bounding box about the origin.
Surface sand_surface(double radius, Random &random);

}    // namespace peridem::mesh
