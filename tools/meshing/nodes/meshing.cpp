// SPDX-License-Identifier: GPL-2.0-only
#include "nodes/meshing.h"

#include "nodes/lattice.h"
#include "nodes/tetrahedra.h"

namespace peridem::mesh {

Grain mesh_solid(const Solid &solid, const MeshSettings &settings, double magnification)
{
  Grain grain = (settings.method == Method::LATTICE ? lattice_grain : tetrahedral_grain)(
      solid, settings.spacing / magnification);
  grain.cuts = find_cuts(solid, grain.nodes, settings.cut_range() / magnification);

  const double to_volume = solid.dimension() == 2
      ? magnification * magnification * settings.thickness
      : std::pow(magnification, 3);
  for (Vec3 &node : grain.nodes) node = magnification * node;
  for (double &volume : grain.volumes) volume *= to_volume;
  grain.source_volume = to_volume * solid.volume();
  return grain;
}

}    // namespace peridem::mesh
