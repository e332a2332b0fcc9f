// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "nodes/grain.h"

#include <filesystem>

namespace peridem::mesh {

struct SavedSample {
  std::vector<Grain> grains;
  double spacing = 0;
  double thickness = 0;    ///< 0 in 3D
};

/// Reads back NAME.data, with the NAME.lmp and NAME.cuts beside it. Errors begin with the file.
SavedSample read_saved_sample(const std::filesystem::path &data);

/// Throws, naming two grains by their numbers from 1, if they have nodes nearer than `gap` or one
/// lies inside the other.
void require_apart(const std::vector<Grain> &grains, double gap);

}    // namespace peridem::mesh
