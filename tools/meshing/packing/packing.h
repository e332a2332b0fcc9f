// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "packing/sample.h"

#include <cstdint>
#include <functional>
#include <stdexcept>

namespace peridem::mesh {

struct PackSettings {
  enum Arrangement { RANDOM, GRID } packing = RANDOM;
  bool rotate = true;
  ContainerShape shape = ContainerShape::BOX;
  Walls walls = Walls::GAP;
  double contact_radius = 0;     ///< in spacings; 0 for the solver's default
  double fraction = 0;           ///< stop at this solid fraction; 0 for as dense as it gets
  bool as_void_ratio = false;    ///< whether the user gave the fraction as 1 / (1 + e)
  double aspect = 1;             ///< height over width; the height is along y in 2D
  std::uint32_t seed = 1;
  std::function<void(double)> progress = nullptr;    ///< from 0 to 1; may be empty
};

/// The grains do not pack to the solid fraction or the void ratio that was asked for.
struct TooDense : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Moves the grains rigidly into a container whose lower corner is the origin, with nodes of
/// different grains at least a gap apart. Throws if the settings cannot be met.
void pack(Sample &sample, const PackSettings &settings);

}    // namespace peridem::mesh
