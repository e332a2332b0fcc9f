// SPDX-License-Identifier: GPL-2.0-only
#include "volumes/runs.h"

#include "package.h"

namespace peridem::mesh {

std::vector<Runs> pieces_of(const Runs &runs)
{
  DisjointSets sets(runs.size());
  for (const auto &[dj, dk] : {std::pair(1, 0), std::pair(0, 1)}) {
    // The runs moved by a row or a slice are still in order, so one sweep meets all neighbours.
    for (std::size_t a = 0, b = 0; a < runs.size() && b < runs.size();) {
      const Run &from = runs[a], &to = runs[b];
      const std::pair moved(from.k + dk, from.j + dj), row(to.k, to.j);
      if (moved == row && from.begin < to.end && to.begin < from.end) sets.join(a, b);
      ++(std::pair(moved, from.end) < std::pair(row, to.end) ? a : b);
    }
  }
  std::vector<Runs> pieces;
  std::vector<std::size_t> numbers(runs.size());
  for (std::size_t n = 0; n < runs.size(); ++n) {
    const std::size_t first = sets.root(n);
    if (first == n) {
      numbers[n] = pieces.size();
      pieces.emplace_back();
    }
    pieces[numbers[first]].push_back(runs[n]);
  }
  return pieces;
}

std::size_t voxel_count(const Runs &runs)
{
  std::size_t count = 0;
  for (const Run &run : runs) count += run.end - run.begin;
  return count;
}

}    // namespace peridem::mesh
