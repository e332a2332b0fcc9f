// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "geometry.h"

#include <cstdint>
#include <map>

namespace peridem::mesh {

/// The basins of a watershed, and where they meet. Lengths are in voxels, and a depth is the greatest
/// distance from the void.
struct Basins {
  struct Basin {
    double depth = 0, volume = 0;
  };
  struct Neck {
    double depth = 0;
    Vec3 shadows;    ///< its area as seen along each axis
  };
  using Pair = std::pair<std::uint32_t, std::uint32_t>;    ///< the lower number first

  std::vector<Basin> basins;
  std::map<Pair, Neck> necks;
};

/// For each basin, the one that stands for its grain. A neck parts two grains only if it is narrower than
/// `neck` times the smaller one, both by its depth and by its area.
std::vector<std::uint32_t> grains_among(Basins found, double neck);

}    // namespace peridem::mesh
