// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "assembly/close_pairs.h"

namespace peridem::mesh {

/// Grains that need a smaller factor do not touch but overlap: something is wrong with the input.
constexpr double LEAST_SHRINK = 0.5;

struct Shrinking {
  double factor = 1;    ///< below LEAST_SHRINK if the search gave up
  GrainPair decided_by{};
};

/// The largest factor, up to 1, at which grains shrunk about their centroids have no nodes nearer
/// to another grain's than factor * gap.
Shrinking least_shrinking(const std::vector<Grain> &grains, double gap);

}    // namespace peridem::mesh
