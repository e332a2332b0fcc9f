// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "solid/solid.h"
#include "solid/surface.h"

#include <memory>

namespace peridem::mesh {

/// Ball pivoting leaves up to this share of the area open even in a good cloud.
constexpr double USUAL_PATCHED_SHARE = 0.1;

constexpr std::size_t MIN_CLOUD_POINTS = 50;
/// The share of a cloud that may lie off its surface.
constexpr double MOST_STRAYS = 0.15;

struct Reconstruction {
  std::shared_ptr<const Solid> solid;
  Surface surface;

  double stray_share = 0;      ///< of the points, which were left out
  double patched_share = 0;    ///< of the area, which the balls left open
  double tolerance = 0;        ///< a point farther from the surface misses it
};

/// The solid whose surface the points sample: by uniform subsampling, normals from 10 neighbours,
/// ball pivoting and the closing of holes. Throws, with the cause, if no closed surface fits them.
Reconstruction solid_from_cloud(std::vector<Vec3> points);

}    // namespace peridem::mesh
