// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_bond_flaws.h"

using namespace LAMMPS_NS::PeriDEM;

namespace {

Vec3 point_in_cube(std::uint64_t bits, bool flat)
{
  constexpr int BITS = 21;
  const auto part = [bits](int k) {
    return (double((bits >> (BITS * k)) % (1 << BITS)) + 0.5) / (1 << BITS);
  };
  return {part(0), part(1), flat ? 0 : part(2)};
}

/// From a coordinate between 0 and 1, to the cube that is so many steps away.
double gap(double within, int steps)
{
  return larger(0, larger(steps - within, within - steps - 1));
}

// Each unit cube has one seed point, which its hash places. That of the point's own cube is less than 2
// away, so none that is three cubes off can be nearer.
std::uint64_t nearest_seed(std::uint64_t key, const Vec3 &point, bool flat)
{
  static const int STEPS[] = {0, -1, 1, -2, 2};
  const Vec3 corner{std::floor(point.x), std::floor(point.y), std::floor(point.z)};
  const Vec3 within = point - corner;
  double least = HUGE_VAL;
  std::uint64_t nearest = 0;
  for (int i : STEPS) {
    const double to_slab = square(gap(within.x, i));
    if (to_slab >= least) continue;
    const std::uint64_t slab = hash(key, std::int64_t(corner.x) + i);
    for (int j : STEPS) {
      const double to_column = to_slab + square(gap(within.y, j));
      if (to_column >= least) continue;
      const std::uint64_t column = hash(slab, std::int64_t(corner.y) + j);
      for (int k : STEPS) {
        if ((flat && k != 0) || to_column + square(gap(within.z, k)) >= least) continue;
        const std::uint64_t name = hash(column, std::int64_t(corner.z) + k);
        const double distance =
            norm2(Vec3{double(i), double(j), double(k)} + point_in_cube(name, flat) - within);
        if (distance >= least) continue;
        least = distance;
        nearest = name;
      }
    }
  }
  return nearest;
}

}    // namespace

bool Flaws::resolve(double spacing)
{
  if (!any()) return true;
  for (count = 0; std::ldexp(size, -count) >= FINEST * spacing * (1 - 1e-9); ++count) {
    if (count == MOST_LEVELS) return false;
    factor[count] = std::pow(2, count * exponent);
  }
  factor[count] = std::pow(size / spacing, exponent);
  return count > 0;
}

Flaws::Cells Flaws::cells(std::uint64_t grain, const Vec3 &place, bool flat) const
{
  const Vec3 point{place.x, place.y, flat ? 0 : place.z};
  Cells found{};
  for (int level = 0; level < count; ++level) {
    // The first 1 keeps the cells apart from the grain's Weibull strength, at the same seed.
    const std::uint64_t key = hash(hash(hash(hash(0, 1), seed), grain), level);
    found[level] = nearest_seed(
        hash(key, 0), std::ldexp(1 / size, level) * point + point_in_cube(key, flat), flat);
  }
  return found;
}
