// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "cli/options.h"
#include "writers/summary.h"

namespace peridem::mesh {

struct Console {
  std::ostream &notes;
  std::ostream *terminal;    ///< for progress bars; null if there is none
};

Outcome mesh_in_place(const Options &options, const Console &console);
Outcome mesh_and_pack(const Options &options, const Console &console);
Outcome combine(const Options &options);

}    // namespace peridem::mesh
