// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_WALL_STL_H
#define LMP_PERIDEM_WALL_STL_H

#include "peridem_util_math.h"

#include <string>
#include <vector>

namespace LAMMPS_NS {
namespace PeriDEM {

  /// Three corners for each triangle of a text or binary STL file. It throws FileError.
  std::vector<Vec3> read_stl(const std::string &path);

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
