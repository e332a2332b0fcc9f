// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "geometry.h"

#include <string>

namespace peridem::mesh {

enum class PointKind { UNKNOWN, CLOUD, NODES };

/// A cloud on a surface, or nodes with their volumes.
struct PointList {
  std::vector<Vec3> points;
  std::vector<double> volumes;      ///< empty for a cloud
  bool volumes_fit = true;          ///< they are about the cubes of the distances between nodes
  std::string volumes_name = {};    ///< their column's, if that does not say "volume"
};

/// From a table's bytes. An unknown kind is told by the header or the geometry; if neither tells,
/// it throws and asks for --format.
PointList parse_point_list(const std::string &bytes, PointKind kind);

}    // namespace peridem::mesh
