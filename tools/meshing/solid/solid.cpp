// SPDX-License-Identifier: GPL-2.0-only
#include "solid/solid.h"

namespace peridem::mesh {

std::vector<Vec3> Solid::points_inside(const Lattice &lattice) const
{
  std::vector<Vec3> inside;
  for (int k = 0; k < lattice.cells[2]; ++k)
    for (int j = 0; j < lattice.cells[1]; ++j)
      for (int i = 0; i < lattice.cells[0]; ++i)
        if (const Vec3 p = lattice.point(i, j, k); contains(p)) inside.push_back(p);
  return inside;
}

}    // namespace peridem::mesh
