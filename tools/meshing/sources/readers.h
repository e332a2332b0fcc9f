// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "solid/surface.h"

#include <string>

namespace peridem::mesh {

// Each takes a file's bytes, and throws with the cause, and the line where there is one.

Surface parse_stl(const std::string &bytes);
Surface parse_obj(const std::string &bytes);
Surface parse_ply(const std::string &bytes);
Surface parse_off(const std::string &bytes);

/// Rows of `n m Re(a) Im(a)`, for the radius Re(sum of a_nm Y_nm).
Surface parse_harmonics(const std::string &bytes);

}    // namespace peridem::mesh
