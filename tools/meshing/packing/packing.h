// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "packing/sample.h"
#include "random.h"

#include <cstdint>
#include <functional>

namespace peridem::mesh {

struct PackSettings {
  enum Arrangement { RANDOM, GRID } packing = RANDOM;
  bool rotate = true;
  ContainerShape shape = ContainerShape::BOX;
  double fraction = 0;    ///< stop at this solid fraction; 0 for as dense as it gets
  double aspect = 1;      ///< height over width; the height is along y in 2D
  std::uint32_t seed = 1;
  std::function<void(double)> progress = nullptr;    ///< from 0 to 1; may be empty
};

/// Moves the grains rigidly into a container whose lower corner is the origin, with nodes of
/// different grains at least a gap apart. Throws if the settings cannot be met.
void pack(Sample &sample, const PackSettings &settings);

// Each moves the grains rigidly until nodes of different grains are at least a gap apart.

/// One grain in each cell of a nearly cubic grid, x fastest. The cells just fit the largest grain.
void pack_on_grid(Sample &sample, bool rotate, Random &random);

/// A pile in a roughly cubic container: each grain in turn is lowered where it comes to lie lowest.
void pack_by_deposition(Sample &sample, bool rotate, Random &random);

}    // namespace peridem::mesh
