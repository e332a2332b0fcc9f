// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "search/neighbour_search.h"

namespace peridem::mesh {

/// The share of the variance of the point's `count` nearest that lies across their best plane: 0 on
/// a smooth surface, up to 1/3 within a volume.
double roughness(const NeighbourSearch &cloud, const Vec3 &point, std::size_t count);

/// The value that `share` of the others lie below.
double quantile(std::vector<double> values, double share);

/// At most about `count` of the numbers below `size`, scattered so as to follow no scan pattern.
std::vector<std::size_t> some_of(std::size_t size, std::size_t count);

}    // namespace peridem::mesh
