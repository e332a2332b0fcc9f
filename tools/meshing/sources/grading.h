// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <filesystem>
#include <iosfwd>
#include <vector>

namespace peridem::mesh {

struct Sieve {
  double opening, passing;
};

/// Finest first, with passing from 0 to 1. Between rows it is linear in the log of the opening.
using Grading = std::vector<Sieve>;

/// From a sieve sheet, in its unit. The program peridem-sheet reads it, as it does for the report.
/// Errors begin with the sheet's name.
Grading read_grading(const std::filesystem::path &sheet, std::ostream &notes);

}    // namespace peridem::mesh
