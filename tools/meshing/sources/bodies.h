// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "solid/portion.h"
#include "solid/surface.h"
#include "sources/source.h"

namespace peridem::mesh {

// Files that may hold several bodies: one grain with a note, or with --split a grain each. All
// lengths are scaled already. Each throws with the cause.

struct SurfaceSources {
  std::vector<Source> sources;
  bool had_holes = false;
};

SurfaceSources surface_sources(const Surface &surface, const std::string &name, Split split,
                               std::ostream &notes);
/// The same, but vertices without faces are taken for a cloud of points.
SurfaceSources surface_or_cloud_sources(const Surface &surface, const std::string &name,
                                        Split split, std::ostream &notes);
std::vector<Source> cloud_sources(const std::vector<Vec3> &points, const std::string &name,
                                  Split split, std::ostream &notes);

/// For bodies that do not overlap.
std::vector<Source> split_sources(const Solids &bodies, const std::string &name,
                                  std::ostream &notes);
/// Says nothing of a single body.
void note_bodies(std::size_t count, const std::string &name, std::ostream &notes);

}    // namespace peridem::mesh
