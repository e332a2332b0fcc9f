// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "packing/sample.h"

#include <filesystem>
#include <iosfwd>
#include <string>

namespace peridem::mesh {

struct Extras {
  bool preview = false, molecules = false;
};

/// Writes NAME.data, NAME.lmp, NAME.cuts if there are cuts, and NAME.vtu and a NAME.K.mol for each
/// grain if asked: all, or none. Returns their paths.
std::vector<std::filesystem::path>
write_sample(const Sample &sample, const std::filesystem::path &data_path, Extras extras);

void write_data(std::ostream &out, const Sample &sample);
void write_cuts(std::ostream &out, const Sample &sample);
void write_molecule(std::ostream &out, const Grain &grain);
void write_preview(std::ostream &out, const Sample &sample);

/// The script reads the data file, and the cuts that have the same path but for the extension.
void write_script(std::ostream &out, const Sample &sample, const std::filesystem::path &data_path);
/// Whether a LAMMPS script can name the file.
bool fits_in_script(const std::string &path);

std::size_t cut_count(const Sample &sample);

/// The shortest text that reads back as the same double.
std::string exact(double value);

}    // namespace peridem::mesh
