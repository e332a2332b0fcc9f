// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "sources/source.h"

namespace peridem::mesh {

/// The nodes of a run at one step.
struct Frame {
  std::vector<Vec3> points;
  std::vector<double> radii, fragments;
  Vec3 box;    ///< its sides; zeros if they are unknown
};

constexpr char FRAME_CURE[] = "; dump x y z radius and a compute peridem/fragment/atom whose ID "
                              "has 'fragment' in it";

/// Whether a column or an array of that name holds the fragments' IDs.
bool names_fragments(std::string_view name);

/// The last frame in the text of LAMMPS's dump custom. Throws with the cause.
Frame parse_dump(const std::string &bytes);

/// A source for each fragment, which keeps its nodes. Throws with the cause.
std::vector<Source> fragment_sources(const Frame &frame, const std::string &name, double scale,
                                     std::ostream &notes);

}    // namespace peridem::mesh
