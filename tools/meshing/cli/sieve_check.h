// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "cli/plan.h"
#include "writers/summary.h"

namespace peridem::mesh {

/// Sieves the meshed grains, coarsest sieve first. If they miss the plan's grading, it warns, and
/// says what would help.
std::vector<SieveResult> check_grading(const Options &options, const Plan &plan,
                                       const std::vector<Grain> &grains, std::ostream &notes);

}    // namespace peridem::mesh
