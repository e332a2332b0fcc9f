// SPDX-License-Identifier: GPL-2.0-only
#include "volumes/noise.h"

namespace peridem::mesh {
namespace {

  /// Above or below all 26 neighbours.
  bool is_extreme(const Grid &grid, const std::vector<float> &values, int i, int j, int k)
  {
    const float own = values[grid.index(i, j, k)];
    const bool above = own > values[grid.index(i - 1, j, k)];
    for (int n = 0; n < 27; ++n) {
      const float other = values[grid.index(i + n % 3 - 1, j + n / 3 % 3 - 1, k + n / 9 - 1)];
      if (n != 13 && !(above ? own > other : own < other)) return false;
    }
    return true;
  }

}    // namespace

bool is_noisy_scan(const Grid &grid, const std::vector<float> &values, double negative_border)
{
  // A level set has a few extremes for each grain. Of white noise, 2 voxels in 27 are.
  constexpr double MOST_EXTREMES = 0.01, ENOUGH_TO_TELL = 20;
  const auto [nx, ny, nz] = grid.size;
  double extremes = 0, all = 0;
  for (int k = 1; k + 1 < nz; ++k)
    for (int j = 1; j + 1 < ny; ++j)
      for (int i = 1; i + 1 < nx; ++i, ++all) extremes += is_extreme(grid, values, i, j, k);
  if (extremes < ENOUGH_TO_TELL) return false;
  if (extremes > MOST_EXTREMES * all) return true;

  // Smoother noise shows where the air lies about zero: the border is mottled, and nothing is deep.
  constexpr double MOTTLED = 0.1, SHALLOW = 0.2, FAR_FIELD = 1e6;
  const auto [lowest, highest] = std::minmax_element(values.begin(), values.end());
  return negative_border > MOTTLED && negative_border < 1 - MOTTLED &&
      -*lowest < SHALLOW * *highest && *highest < -*lowest * FAR_FIELD;
}

}    // namespace peridem::mesh
