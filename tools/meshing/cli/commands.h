// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "cli/options.h"

namespace peridem::mesh {

struct Console {
  std::ostream &notes;
  std::ostream *terminal;    ///< for progress bars; null if there is none
};

/// A sample, and what the summary says of its making.
struct Outcome {
  Sample sample;
  double horizon = 0;
  double shrink = 1;
};

Outcome mesh_in_place(const Options &options, const Console &console);
Outcome mesh_and_pack(const Options &options, const Console &console);
Outcome combine(const Options &options);

}    // namespace peridem::mesh
