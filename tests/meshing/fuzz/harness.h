// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <filesystem>
#include <string>

namespace peridem::mesh {

/// Saves the bytes as that file, reads it by its extension, and queries
/// the solids. False if it is refused, which is fine; a std::logic_error reports a broken promise.
bool try_file(const std::filesystem::path &path, const std::string &bytes);

}    // namespace peridem::mesh
