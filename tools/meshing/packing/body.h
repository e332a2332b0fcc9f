// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "nodes/grain.h"
#include "packing/ball_tree.h"
#include "packing/envelope.h"

namespace peridem::mesh {

/// A grain as a rigid body: about its centroid, along its principal axes, and with lengths in gaps.
struct Body {
  Body() = default;
  /// The grain must be centred on the origin.
  Body(const Grain &grain, double gap, int dimension);

  Rotation axes;    ///< turns the body into the grain as it was given
  Envelope envelope;
  BallTree nodes;
  BallTree probes;    ///< a few outer nodes, corners first, to feel other bodies' envelopes
  Vec3 core;          ///< the centre of the largest ball within

  // These three include the half gap around the nodes.
  double outer_radius = 0;
  double inner_radius = 0;
  double mean_radius = 0;    ///< of the ball with the same radius of gyration

  /// Under a given stress, bodies of any size and shape yield by one share of their inner radius.
  double stiffness = 0;
};

}    // namespace peridem::mesh
