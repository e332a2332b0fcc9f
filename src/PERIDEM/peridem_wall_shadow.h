// SPDX-License-Identifier: GPL-2.0-only

// The shadow of a surface of triangles: what it covers when seen along a direction, however its triangles
// overlap, repeat or fail to join.

#ifndef LMP_PERIDEM_WALL_SHADOW_H
#define LMP_PERIDEM_WALL_SHADOW_H

#include "peridem_wall_mesh_geometry.h"

#include <vector>

namespace LAMMPS_NS {
namespace PeriDEM {

  /// The direction has unit length. The area is exact for a simple outline, and otherwise good to about
  /// a millionth.
  double shadow_area(const std::vector<Facet> &facets, const Vec3 &direction);

  /// In 2D: the length of the shadow of the surface's cut at that height.
  double shadow_length(const std::vector<Facet> &facets, const Vec3 &direction, double height);

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
