// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "packing/sample.h"
#include "solid/portion.h"

#include <filesystem>
#include <iosfwd>

namespace peridem::mesh {

/// The opening is in the sheet's unit, and the others are shares of the mass that pass.
struct SieveResult {
  double opening, asked, reached;
};

/// A sample, and what the summary says of its making.
struct Outcome {
  Sample sample;
  double horizon = 0;
  double shrink = 1;                   ///< the factor on the grains' lengths that parted them
  std::vector<SieveResult> grading;    ///< empty if there is no sieve sheet
  Solids parts;                        ///< what --split found in a scanned assembly
};

/// The summary for people, with the files that were written.
void print_summary(std::ostream &out, const Outcome &outcome,
                   const std::vector<std::filesystem::path> &paths);

/// The summary for programs, as JSON. The manual promises its keys.
void write_summary(std::ostream &out, const Outcome &outcome);

}    // namespace peridem::mesh
