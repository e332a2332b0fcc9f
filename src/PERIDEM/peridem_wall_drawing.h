// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_WALL_DRAWING_H
#define LMP_PERIDEM_WALL_DRAWING_H

#include "peridem_io_vtk.h"
#include "peridem_wall.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// Adds the walls of one fix, where they are now. Planes and cylinders end at each other and at the box.
  void draw_walls(const std::vector<Wall> &walls, const Bounds &box, Vtk::Surface &surface);

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
