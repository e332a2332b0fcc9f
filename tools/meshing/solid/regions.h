// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "solid/triangles.h"

namespace peridem::mesh {

using Faces = std::vector<Triangle>;

/// The angle of a face about one of its edges, from a direction that only the edge decides.
double angle_about_edge(const Triangles &mesh, const Edges::Side &side);

/// The faces round each region that the mesh encloses, whichever way they point. A wall goes to the
/// regions on both its sides. Faces must not cross where regions share edges.
std::vector<Faces> enclosed_regions(Triangles mesh);

}    // namespace peridem::mesh
