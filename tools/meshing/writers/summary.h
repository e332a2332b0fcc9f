// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "packing/sample.h"

#include <filesystem>
#include <iosfwd>

namespace peridem::mesh {

/// A sample, and what the summary says of its making.
struct Outcome {
  Sample sample;
  double horizon = 0;
  double shrink = 1;    ///< the factor on the grains' lengths that parted them
};

/// The summary for people, with the files that were written.
void print_summary(std::ostream &out, const Outcome &outcome,
                   const std::vector<std::filesystem::path> &paths);

/// The summary for programs, as JSON. The manual promises its keys.
void write_summary(std::ostream &out, const Outcome &outcome);

}    // namespace peridem::mesh
