// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "geometry.h"

#include <vector>

namespace peridem::mesh {

/// The corners of the Delaunay tetrahedra of points that are about 1 apart, or in 2D of their
/// triangles. Empty if the points do not span that many dimensions.
std::vector<std::vector<int>> delaunay(const std::vector<Vec3> &points, int dimension);

}    // namespace peridem::mesh
