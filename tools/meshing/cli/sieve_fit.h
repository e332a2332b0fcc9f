// SPDX-License-Identifier: GPL-2.0-only
// Magnifies a plan's grains so that their nodes sieve back to a sheet. A grain's sieve size depends on
// its nodes, so these functions mesh each grain on trial, and measure it as the solver does.
#pragma once

#include "cli/plan.h"

namespace peridem::mesh {

/// The smallest square opening that the nodes pass. `thickness` is 0 in 3D.
double sieve_size(const Grain &grain, double thickness);

/// Deals out sieve sizes so that the mass follows the grading, however bulky or flat each grain is.
/// Brings the magnifications near them, and returns them in the scaled unit.
std::vector<double> deal_sieve_sizes(const Options &options, Plan &plan);

/// The nodes follow a magnification in steps. This keeps the spacing, and looks for the step that is
/// nearest to each size between the same two sieves.
void settle_sieve_sizes(const std::vector<double> &sizes, const Options &options, Plan &plan);

}    // namespace peridem::mesh
