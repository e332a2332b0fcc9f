// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "search/neighbour_search.h"

namespace peridem::mesh {

/// The share of the variance of the point's `count` nearest that lies across their best plane: 0 on
/// a smooth surface, up to 1/3 within a volume.
double roughness(const NeighbourSearch &cloud, const Vec3 &point, std::size_t count);

/// For each point, how far it and its neighbours lie from the plane through those.
std::vector<double> stray_scores(const NeighbourSearch &cloud);

/// The sets of points that gaps part, in the order of their first points.
std::vector<std::vector<Vec3>> separate_groups(const std::vector<Vec3> &points);

/// The value that `share` of the others lie below.
double quantile(std::vector<double> values, double share);

/// At most about `count` of the numbers below `size`, scattered so as to follow no scan pattern.
std::vector<std::size_t> some_of(std::size_t size, std::size_t count);

}    // namespace peridem::mesh
