// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "cli/options.h"
#include "sources/grading.h"

namespace peridem::mesh {

/// The grains that a command asks for, before any is meshed.
struct Plan {
  std::vector<Source> sources;
  std::vector<Material> materials;    ///< for each source
  std::vector<std::size_t> inputs;    ///< for each source, the argument that named it
  std::size_t count = 0;
  std::vector<std::size_t> mixture;      ///< each grain's source; empty if they take turns
  std::vector<double> magnifications;    ///< for each grain; empty if all are 1
  Grading grading;                       ///< empty if there is no sieve sheet

  MeshSettings settings;     ///< complete
  bool own_nodes = false;    ///< whether every source keeps its file's nodes

  std::size_t origin(std::size_t n) const
  {
    return mixture.empty() ? n % sources.size() : mixture[n];
  }
  const Source &source(std::size_t n) const { return sources[origin(n)]; }
  const Material &material(std::size_t n) const { return materials[origin(n)]; }
  double magnification(std::size_t n) const
  {
    return magnifications.empty() ? 1 : magnifications[n];
  }
  int dimension() const { return sources.front().dimension; }
};

/// Opens the sources and chooses the spacing. Throws if that would give too many nodes.
Plan make_plan(const Options &options, std::ostream &notes);

}    // namespace peridem::mesh
