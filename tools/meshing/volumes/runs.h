// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "volumes/voxel_solid.h"

namespace peridem::mesh {

/// In the order of k, j and i.
using Runs = std::vector<Run>;

/// Fewer voxels are a speck of noise.
constexpr std::size_t SMALLEST_GRAIN = 8;

std::size_t voxel_count(const Runs &runs);

/// The pieces whose voxels share faces.
std::vector<Runs> pieces_of(const Runs &runs);

/// For voxels that come in order.
inline void add_voxel(Runs &runs, int i, int j, int k)
{
  if (runs.empty() || runs.back().end != i || runs.back().j != j || runs.back().k != k)
    runs.push_back({i, i, j, k});
  ++runs.back().end;
}

/// The voxels for which test(i, j, k) holds.
template <class Test> Runs runs_where(const Grid &grid, Test test)
{
  Runs runs;
  for (int k = 0; k < grid.size[2]; ++k)
    for (int j = 0; j < grid.size[1]; ++j)
      for (int i = 0; i < grid.size[0]; ++i)
        if (test(i, j, k)) add_voxel(runs, i, j, k);
  return runs;
}

}    // namespace peridem::mesh
