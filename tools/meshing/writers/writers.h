// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "writers/summary.h"

#include <filesystem>
#include <iosfwd>
#include <string>

namespace peridem::mesh {

struct Extras {
  bool preview = false, molecules = false;
  std::filesystem::path summary;    ///< empty for none
};

/// Writes NAME.data and NAME.lmp, NAME.cuts if there are cuts, and NAME.slices.png if a scan was split.
/// The extras are NAME.vtu, a NAME.K.mol for each grain, and the summary. It writes all of the files or
/// none, and returns their paths.
std::vector<std::filesystem::path>
write_outputs(const Outcome &outcome, const std::filesystem::path &data_path, const Extras &extras);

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
