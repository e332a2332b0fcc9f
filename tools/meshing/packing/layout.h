// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "packing/body.h"
#include "packing/sample.h"
#include "random.h"

namespace peridem::mesh {

/// Point x of a body stands at rotation(x) + centre.
struct Pose {
  Rotation rotation;
  Vec3 centre;
};

/// Bodies in a container that is centred on the origin. Lengths are in gaps.
struct Layout {
  ContainerShape shape;
  int dimension;
  Vec3 size;    ///< of the container; 0 along z in 2D
  std::vector<Pose> poses;
  double wall_gap = 1;    ///< the least distance from a node to a wall

  bool repeats(int axis) const { return repeats_along(shape, dimension, axis); }

  /// Magnifies the container and the bodies' centres.
  void dilate(double factor)
  {
    size = factor * size;
    for (Pose &pose : poses) pose.centre = factor * pose.centre;
  }
};

/// Gives the bodies random centres with their bounding balls apart, so that none starts tangled in
/// another. The container grows, in proportion, as far as that needs.
void scatter(const std::vector<Body> &bodies, Layout &layout, Random &random);

}    // namespace peridem::mesh
