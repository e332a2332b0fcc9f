// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "geometry.h"

#include <cstdint>
#include <vector>

namespace peridem::mesh {

/// Polygons as a file holds them: vertices may repeat, and faces may point either way.
struct Surface {
  std::vector<Vec3> vertices;
  std::vector<std::vector<std::int64_t>> faces;    ///< indices into `vertices`
};

}    // namespace peridem::mesh
