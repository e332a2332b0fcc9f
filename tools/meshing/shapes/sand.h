// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "random.h"
#include "solid/surface.h"

namespace peridem::mesh {

/// An angular grain with the volume of a sphere of `radius`, and its bounding box about the origin.
/// `wear` rounds it: 0 leaves it as it broke, and 1 makes it an ellipsoid.
Surface sand_surface(double radius, double wear, Random &random);

}    // namespace peridem::mesh
