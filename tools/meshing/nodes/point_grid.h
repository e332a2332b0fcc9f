// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "geometry.h"

#include <cstdint>
#include <unordered_map>
#include <vector>

namespace peridem::mesh {

/// Points that can be added one by one, and searched by distance.
class PointGrid {
 public:
  /// Searches are quickest for a range of about `cell`.
  explicit PointGrid(double cell) : inverse(1 / cell) {}

  /// Points are numbered as they are added.
  void add(const Vec3 &point)
  {
    if (count == 0) origin = point;
    const auto [i, j, k] = cell_of(point);
    cells[key(i, j, k)].push_back({point, count++});
  }

  /// Calls visit(number, distance).
  template <class Visit> void for_each_within(const Vec3 &point, double range, Visit visit) const
  {
    const Vec3 reach(range, range, range);
    const auto lo = cell_of(point - reach), hi = cell_of(point + reach);
    for (std::int64_t k = lo[2]; k <= hi[2]; ++k)
      for (std::int64_t j = lo[1]; j <= hi[1]; ++j)
        for (std::int64_t i = lo[0]; i <= hi[0]; ++i) {
          const auto cell = cells.find(key(i, j, k));
          if (cell == cells.end()) continue;
          for (const auto &[other, number] : cell->second)
            if (const double d2 = dot(other - point, other - point); d2 <= range * range)
              visit(number, std::sqrt(d2));
        }
  }

  bool any_within(const Vec3 &point, double range) const
  {
    bool found = false;
    for_each_within(point, range, [&found](std::uint32_t, double) {
      found = true;
    });
    return found;
  }

 private:
  double inverse;
  Vec3 origin;
  std::uint32_t count = 0;
  std::unordered_map<std::uint64_t, std::vector<std::pair<Vec3, std::uint32_t>>> cells;

  std::array<std::int64_t, 3> cell_of(const Vec3 &point) const
  {
    const Vec3 p = inverse * (point - origin);
    return {std::int64_t(std::floor(p[0])), std::int64_t(std::floor(p[1])),
            std::int64_t(std::floor(p[2]))};
  }

  /// Cells two million apart share a key, which costs only time.
  static std::uint64_t key(std::int64_t i, std::int64_t j, std::int64_t k)
  {
    constexpr std::uint64_t MASK = (1 << 21) - 1;
    return (i & MASK) | (j & MASK) << 21 | (k & MASK) << 42;
  }
};

}    // namespace peridem::mesh
