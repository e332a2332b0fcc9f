// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_util_cell_search.h"

#include <limits>

using namespace LAMMPS_NS::PeriDEM;

void CellSearch::sort(const double *x, const std::vector<int> &chosen, double side)
{
  Bounds bounds;
  for (int i : chosen) bounds.add(row(x, i));
  if (chosen.empty()) bounds.add({0, 0, 0});
  const Vec3 extent = bounds.hi - bounds.lo;

  // A million cells along each axis keep the cell numbers within 63 bits. An empty cell at each end
  // of a row and an empty row at each end of a layer keep windows from running into the next.
  grid.bounds = bounds;
  grid.inverse_side =
      1 / larger(side * (1 + 1e-9), 1e-6 * larger(extent.x, larger(extent.y, extent.z)));
  grid.last_cell = grid.inverse_side * extent;
  grid.row_step = std::int64_t(grid.last_cell.x) + 3;
  grid.layer_step = grid.row_step * (std::int64_t(grid.last_cell.y) + 3);
  sort_into_grid(x, chosen);
}

void CellSearch::sort_like(const CellSearch &other, const double *x, const std::vector<int> &chosen)
{
  grid = other.grid;
  sort_into_grid(x, chosen);
}

void CellSearch::sort_into_grid(const double *x, const std::vector<int> &chosen)
{
  entries.clear();
  entries.reserve(chosen.size() + 1);
  for (int i : chosen) {
    const Vec3 p = grid.inverse_side * (row(x, i) - grid.bounds.lo);
    const auto along = [&](int axis) {
      return std::int64_t(smaller(larger(p[axis], 0), grid.last_cell[axis]));
    };
    entries.push_back(
        {along(0) + 1 + (along(1) + 1) * grid.row_step + along(2) * grid.layer_step, i});
  }
  radix_sort(entries, [](const Entry &entry) {
    return std::uint64_t(entry.cell);
  });
  entries.push_back({std::numeric_limits<std::int64_t>::max(), -1});
}

std::vector<std::int64_t> CellSearch::all_rows() const
{
  std::vector<std::int64_t> shifts;
  for (int layer = -1; layer <= 1; ++layer)
    for (int line = -1; line <= 1; ++line)
      shifts.push_back(layer * grid.layer_step + line * grid.row_step);
  return shifts;
}

CellSearch::Around::Around(const CellSearch &search, const double *x, double cutoff,
                           const std::vector<std::int64_t> &shifts) :
    entries(search.entries),
    positions(x), cutoff2(square(cutoff))
{
  for (std::int64_t shift : shifts) windows.push_back({shift, 0});
}

void CellSearch::Around::move_to(std::int64_t cell, int from)
{
  const Entry *sorted = entries.data();
  const int sentinel = int(entries.size()) - 1;
  count = 0;
  for (Window &window : windows) {
    // The window mostly moves by a point or two, but it may have far to go.
    const std::int64_t lowest = cell + window.shift - 1;
    int begin = std::max(window.begin, from);
    for (int stride = 8; stride >= 8;) {
      if (begin + stride < sentinel && sorted[begin + stride].cell < lowest) {
        begin += stride;
        stride *= 2;
      } else {
        stride /= 2;
      }
    }
    while (sorted[begin].cell < lowest) ++begin;
    window.begin = begin;

    for (const Entry *entry = sorted + begin; entry->cell <= lowest + 2; ++entry) {
      if (count == int(points.size())) points.resize(2 * count + 64);
      points[count++] = {row(positions, entry->index), entry->index};
    }
  }
}
