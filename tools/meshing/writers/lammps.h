// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "packing/sample.h"

#include <filesystem>

namespace peridem::mesh {

/// NAME.lmp for NAME.data.
std::filesystem::path script_path(std::filesystem::path data_path);

/// Writes the data file and the script that loads it: both, or neither.
void write_lammps_files(const Sample &sample, double density,
                        const std::filesystem::path &data_path);

}    // namespace peridem::mesh
