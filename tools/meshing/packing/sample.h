// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "nodes/grain.h"

#include <optional>
#include <vector>

namespace peridem::mesh {

enum class ContainerShape { BOX, CYLINDER, PERIODIC };

/// Sample::gap() for grains that are not a sample yet. A thickness above 0 means 2D.
double contact_gap(const std::vector<Grain> &grains, double spacing, double thickness);

struct Sample {
  std::vector<Grain> grains;    ///< whole, so they may reach out of a periodic cell
  double spacing = 0;
  double thickness = 0;    ///< above 0 means 2D: nodes in z = 0, and rotations about z
  ContainerShape shape = ContainerShape::BOX;
  /// Set by the packer where the container is not simply one gap outside the nodes.
  std::optional<Box> cell = std::nullopt;

  int dimension() const { return thickness > 0 ? 2 : 3; }
  std::size_t node_count() const;
  double solid_volume() const;
  /// The least distance between nodes of different grains, and from a node to a wall. It covers
  /// both usual contact radii: the spacing, and the side of a cell of the mean node volume.
  double gap() const;
  /// A cylinder stands along z, inscribed in this box. In 2D, z runs from -gap() to gap().
  Box container() const;
  /// In 2D, the area times the thickness.
  double container_volume() const;
  /// Shifts the grains so that the container's lower corner is the origin; in 2D, in x and y.
  void move_to_origin();
};

}    // namespace peridem::mesh
