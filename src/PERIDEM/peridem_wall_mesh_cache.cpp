// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_wall_mesh_cache.h"

#include <algorithm>

using namespace LAMMPS_NS::PeriDEM;

void MeshCache::renew(Spot &spot, const Vec3 &p) const
{
  const bool was_near = !spot.facets.empty();
  spot.point = p;
  spot.facets.clear();
  spot.clearance = was_near ? 0 : mesh.distance(p, farthest);
  if (spot.clearance >= listed) return;

  double nearest = square(listed);
  FacetsAround{mesh.view(), p, listed}([&](int t) {
    const double squared = norm2(mesh.facets[t].offset_to(p));
    if (squared < square(listed)) spot.facets.emplace_back(std::sqrt(squared), t);
    nearest = smaller(nearest, squared);
  });
  std::sort(spot.facets.begin(), spot.facets.end());
  spot.clearance = std::sqrt(nearest);
}
