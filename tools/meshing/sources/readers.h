// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "solid/surface.h"

#include <filesystem>

namespace peridem::mesh {

// Each throws with the cause, and the line where there is one.
//
// VTK reads binary STL only. In 9.1 its other readers round coordinates to single precision, which
// ruins a scan far from the origin, and crash on a truncated PLY file or a wrong OBJ index.

Surface read_stl(const std::filesystem::path &path);
Surface read_obj(const std::filesystem::path &path);
Surface read_ply(const std::filesystem::path &path);

}    // namespace peridem::mesh
