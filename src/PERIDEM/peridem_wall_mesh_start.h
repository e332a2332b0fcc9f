// SPDX-License-Identifier: GPL-2.0-only

// What has to be settled between a mesh and the nodes before it pushes them. All ranks call these, with
// the atoms on the host.

#ifndef LMP_PERIDEM_WALL_MESH_START_H
#define LMP_PERIDEM_WALL_MESH_START_H

#include "peridem_sample.h"
#include "peridem_wall.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// Whether more of the group's nodes are ahead of the mesh, along its normal, than behind it.
  bool most_are_ahead(const LAMMPS *lmp, const Wall &wall, int groupbit);

  /// An error if nodes of the group lie on the mesh, if it cuts a grain, or if a closed part of it has
  /// some on each side. `coefficients` are those of each atom type.
  void refuse_nodes_within(const LAMMPS *lmp, const Sample &sample, const Wall &wall, int groupbit,
                           const std::vector<ContactCoefficients> &coefficients);

  /// Warns if the mesh's size suggests that its file has another unit than the run. The spacing may be 0.
  void warn_of_size(const LAMMPS *lmp, const Wall &wall, double spacing);

  /// Whether both walls are meshes, and come within that distance where they face the same way.
  bool meet_flat(const Wall &a, const Wall &b, double slack);

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
