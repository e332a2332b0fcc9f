// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "solid/solid.h"

#include <memory>

namespace peridem::mesh {

/// Ball pivoting leaves up to this share of the area open even in a good cloud.
constexpr double USUAL_PATCHED_SHARE = 0.1;

struct Reconstruction {
  std::shared_ptr<const Solid> solid;

  double patched_share = 0;    ///< of the area, which the balls left open
};

/// The solid whose surface the points sample: by uniform subsampling, normals from 10 neighbours,
/// ball pivoting and the closing of holes. Throws, with the cause, if no closed surface fits them.
Reconstruction solid_from_cloud(std::vector<Vec3> points);

}    // namespace peridem::mesh
