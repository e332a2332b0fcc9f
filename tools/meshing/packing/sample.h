// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "nodes/grain.h"

#include <vector>

namespace peridem::mesh {

struct Sample {
  std::vector<Grain> grains;
  double spacing;

  std::size_t node_count() const;
  double solid_volume() const;
  /// The least distance between nodes of different grains, and from a node to a wall. It covers
  /// both usual contact radii: the spacing, and the cube root of the mean node volume.
  double gap() const;
  /// One gap outside the outermost nodes.
  Box container() const;
  /// Shifts the grains so that the container's lower corner is the origin.
  void move_to_origin();
};

}    // namespace peridem::mesh
