// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "nodes/grain.h"

#include <optional>
#include <vector>

namespace peridem::mesh {

/// A slab is periodic across, and has walls along its height.
enum class ContainerShape { BOX, CYLINDER, PERIODIC, SLAB };

inline bool repeats_along(ContainerShape shape, int dimension, int axis)
{
  return shape == ContainerShape::PERIODIC ? axis < dimension
                                           : shape == ContainerShape::SLAB && axis < dimension - 1;
}

/// A wall with `law cap` touches a node at the contact radius, and one with `law mirror` at half of
/// it, which is where the solid ends.
enum class Walls { GAP, SOLID };

/// Sample::gap() for grains that are not a sample yet. A thickness above 0 means 2D.
double contact_gap(const std::vector<Grain> &grains, double spacing, double thickness);

struct Sample {
  std::vector<Grain> grains;    ///< whole, so they may reach out of a periodic cell
  double spacing = 0;
  double thickness = 0;    ///< above 0 means 2D: nodes in z = 0, and rotations about z
  ContainerShape shape = ContainerShape::BOX;
  /// Set by the packer where the container is not simply wall_gap() outside the nodes.
  std::optional<Box> cell = std::nullopt;
  Walls walls = Walls::GAP;
  double contact_radius = 0;    ///< in spacings; 0 for the solver's default

  int dimension() const { return thickness > 0 ? 2 : 3; }
  bool repeats(int axis) const { return repeats_along(shape, dimension(), axis); }
  std::size_t node_count() const;
  double solid_volume() const;
  /// The least distance between nodes of different grains. It covers both usual contact radii: the
  /// spacing, and the side of a cell of the mean node volume; and `contact_radius`.
  double gap() const;
  /// The least distance from a node to a wall.
  double wall_gap() const { return (walls == Walls::SOLID ? 0.5 : 1) * gap(); }
  /// A cylinder stands along z, inscribed in this box. In 2D, z runs from -gap() to gap().
  Box container() const;
  /// In 2D, the area times the thickness.
  double container_volume() const;
  /// Shifts the grains so that the container's lower corner is the origin; in 2D, in x and y.
  void move_to_origin();
};

}    // namespace peridem::mesh
