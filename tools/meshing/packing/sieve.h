// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <cstdint>
#include <filesystem>
#include <vector>

namespace peridem::mesh {

/// Diameters, in the table's unit and in random order, of `count` grains whose mass follows a table
/// of sieve openings and cumulative amounts passing. A grain's mass goes as its diameter to the
/// power `dimension`. Errors begin with the table's name.
std::vector<double> sieve_diameters(const std::filesystem::path &table, std::size_t count,
                                    std::uint32_t seed, int dimension = 3);

}    // namespace peridem::mesh
