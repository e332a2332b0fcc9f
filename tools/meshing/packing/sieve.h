// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "sources/grading.h"

#include <cstdint>

namespace peridem::mesh {

/// Diameters, in random order, of `count` grains whose mass follows the grading. A grain's mass goes
/// as its diameter to the power `dimension`, times its entry in `bulks` if there are any.
std::vector<double> sieve_diameters(Grading grading, std::size_t count, std::uint32_t seed,
                                    int dimension = 3, const std::vector<double> &bulks = {});

}    // namespace peridem::mesh
