// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "solid/triangles.h"

namespace peridem::mesh {

constexpr std::size_t NORMAL_NEIGHBOURS = 10;

/// Unit normals of the planes through each point's neighbours, pointing either way.
std::vector<Vec3> estimate_normals(const std::vector<Vec3> &points);

/// The triangles on which balls of these radii rest, rolled in turn over the side of the normals.
std::vector<Triangle> pivot_balls(const std::vector<Vec3> &points, const std::vector<Vec3> &normals,
                                  const std::vector<double> &radii);

}    // namespace peridem::mesh
