// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "volumes/image.h"

namespace peridem::mesh {

/// How voxels lie in a file.
struct Storage {
  double skipped = 0;    ///< bytes before them; -1 if they are the file's last
  bool compressed = false, big_endian = false;
  const char *described_by = "its sizes and type";    ///< for messages
};

/// Exactly `count` voxels, in this machine's byte order. A gzipped file is noticed by itself.
std::string voxels_in(std::string bytes, const Storage &storage, std::size_t count, VoxelType type);

/// What the user says of a file with no header.
struct RawLayout {
  std::array<std::int64_t, 3> size{};    ///< zeros if it was not given
  VoxelType type;
  bool big_endian = false;
};

Image read_raw(const std::filesystem::path &path, const RawLayout &layout);

}    // namespace peridem::mesh
