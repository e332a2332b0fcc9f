// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <filesystem>

namespace peridem::mesh {

enum class TableKind { OTHER, HARMONICS, POINTS };

/// What the first lines of a text file suggest, for extensions that any table may have.
TableKind sniff_table(const std::filesystem::path &path);

}    // namespace peridem::mesh
