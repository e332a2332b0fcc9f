// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "packing/layout.h"

#include <functional>

namespace peridem::mesh {

struct Annealing {
  int steps;
  bool rotate;
  double least_width;    ///< at which the container stops closing
  bool use_threads;
  std::function<void(double)> progress;    ///< from 0 to 1
};

/// Shakes scattered bodies ever more gently while the container presses on them, like tapping a
/// mould. At the end no node is within a gap of another body's, or within wall_gap of a wall.
void anneal(const std::vector<Body> &bodies, Layout &layout, const Annealing &settings,
            Random &random);

}    // namespace peridem::mesh
