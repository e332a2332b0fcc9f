// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_cell_search.h"

#include "peridem_radix_sort.h"

#include <limits>

using namespace LAMMPS_NS::PeriDEM;

void CellSearch::sort(const double *x, const std::vector<int> &chosen, double cutoff)
{
  cutoff2 = square(cutoff);
  positions = x;
  entries.clear();
  if (chosen.empty()) return;

  Bounds bounds;
  for (int i : chosen) bounds.add(row(x, i));
  const Vec3 extent = bounds.hi - bounds.lo;

  // A million cells along each axis keep the cell numbers within 63 bits. An empty cell at each end
  // of a row and an empty row at each end of a layer keep windows from running into the next.
  const double side =
      larger(cutoff * (1 + 1e-9), 1e-6 * larger(extent.x, larger(extent.y, extent.z)));
  const double inverse = 1 / side;
  row_step = std::int64_t(extent.x * inverse) + 3;
  layer_step = row_step * (std::int64_t(extent.y * inverse) + 3);

  entries.reserve(chosen.size() + 1);
  for (int i : chosen) {
    const Vec3 p = inverse * (row(x, i) - bounds.lo);
    entries.push_back({std::int64_t(p.x) + 1 + (std::int64_t(p.y) + 1) * row_step +
                           std::int64_t(p.z) * layer_step,
                       i});
  }
  radix_sort(entries, [](const Entry &entry) {
    return std::uint64_t(entry.cell);
  });
  entries.push_back({std::numeric_limits<std::int64_t>::max(), -1});
}
