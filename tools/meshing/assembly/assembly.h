// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "nodes/meshing.h"
#include "sources/source.h"

namespace peridem::mesh {

/// Reads the positions and rotations files, where given, into the sources.
void place_sources(std::vector<Source> &sources, const SourceSettings &settings);

/// The file's own nodes, with their cuts, and in 2D with the thickness in their volumes.
Grain with_own_nodes(const Source &source, const Solid &solid, const MeshSettings &settings);

struct Assembly {
  std::vector<Grain> grains;
  double shrink = 1;    ///< the factor on every grain's lengths
  double spacing = 0;
};

/// Meshes each source where it stood, then shrinks the grains about their centroids just enough
/// that none starts in contact. With `own_nodes`, the nodes are those of the files.
Assembly mesh_assembly(const std::vector<Source> &sources, const MeshSettings &settings,
                       bool own_nodes, std::ostream &notes, std::uint32_t seed = 1);

}    // namespace peridem::mesh
