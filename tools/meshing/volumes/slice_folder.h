// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "sources/source.h"

namespace peridem::mesh {

/// The grains of the volume whose slices are the folder's TIFF files, in natural order. Empty if
/// the folder is no such stack.
std::vector<Source> open_slice_folder(const std::filesystem::path &folder,
                                      const SourceSettings &settings, std::ostream &notes);

}    // namespace peridem::mesh
