// SPDX-License-Identifier: GPL-2.0-only
#include "volumes/level_set.h"

#include "volumes/runs.h"

#include <stdexcept>

namespace peridem::mesh {
namespace {

  /// Bit d of a corner's number says whether it is the upper one along axis d.
  using Corners = std::array<double, 8>;

  double trilinear(const Corners &c, const Vec3 &t)
  {
    const auto mix = [](double a, double b, double share) {
      return a + share * (b - a);
    };
    return mix(mix(mix(c[0], c[1], t[0]), mix(c[2], c[3], t[0]), t[1]),
               mix(mix(c[4], c[5], t[0]), mix(c[6], c[7], t[0]), t[1]), t[2]);
  }

  /// Along each axis, the largest change over an edge.
  Vec3 largest_changes(const Corners &c)
  {
    Vec3 changes;
    for (int d = 0; d < 3; ++d)
      for (int n = 0; n < 8; ++n) changes[d] = std::max(changes[d], c[n] - c[n ^ (1 << d)]);
    return changes;
  }

  /// The share of a cell that is inside. Columns along the steepest axis are cut exactly.
  double share_inside(const Corners &c)
  {
    constexpr int COLUMNS = 4;
    const Vec3 changes = largest_changes(c);
    const int d = std::max_element(changes.begin(), changes.end()) - changes.begin();
    double sum = 0;
    for (int u = 0; u < COLUMNS; ++u)
      for (int v = 0; v < COLUMNS; ++v) {
        Vec3 t;
        t[(d + 1) % 3] = (u + 0.5) / COLUMNS;
        t[(d + 2) % 3] = (v + 0.5) / COLUMNS;
        const double a = trilinear(c, t);
        t[d] = 1;
        const double b = trilinear(c, t), low = std::min(a, b), high = std::max(a, b);
        sum += low >= 0 ? 0 : high <= 0 ? 1 : low / (low - high);
      }
    return sum / (COLUMNS * COLUMNS);
  }

  /// Linear interpolation lies above a function by a twelfth of its second difference on average,
  /// which would cost a sphere of R cells 1 / (2 R^2) of its volume. This takes that off the
  /// samples. Of three neighbouring differences the mildest counts, so a kink or a jump stays.
  void offset_interpolation_error(const Grid &grid, std::vector<float> &values)
  {
    std::vector<double> bend;
    for (int d = 0; d < 3; ++d) {
      const std::size_t stride = grid.index(d == 0, d == 1, d == 2), length = grid.size[d];
      if (length < 3) continue;
      bend.resize(length);
      for (std::size_t line = 0; line < values.size() / length; ++line) {
        float *f = &values[line / stride * stride * length + line % stride];
        for (std::size_t n = 1; n + 1 < length; ++n)
          bend[n] = double(f[(n - 1) * stride]) - 2.0 * f[n * stride] + f[(n + 1) * stride];
        bend[0] = bend[1];
        bend[length - 1] = bend[length - 2];
        for (std::size_t n = 0; n < length; ++n) {
          const auto [least, most] =
              std::minmax({bend[n - (n > 0)], bend[n], bend[n + (n + 1 < length)]});
          f[n * stride] -= std::clamp(0.0, least, most) / 12;
        }
      }
    }
  }

  class LevelSetSolid : public Solid {
   public:
    LevelSetSolid(const Grid &samples, std::vector<float> sampled) :
        grid(samples), values(std::move(sampled)), core(grid, {})
    {
      Grid between = grid;
      for (int &size : between.size) --size;
      const Runs full = runs_where(between, [this](int i, int j, int k) {
        return measure_cell(i, j, k);
      });
      Grid centres = grid;
      centres.origin = grid.point({0.5, 0.5, 0.5});
      core = VoxelSolid(centres, full);
      box = {grid.point(box.lo), grid.point(box.hi)};
      if (cells == 0) throw std::runtime_error("the level set has no inside, where it is negative");
    }

    double volume() const override { return cells * grid.cell_volume(); }
    Box bounds() const override { return box; }

    bool contains(const Vec3 &point) const override
    {
      const Vec3 p = grid.indices(point);
      for (int d = 0; d < 3; ++d)
        if (!(p[d] >= 0 && p[d] <= grid.size[d] - 1)) return false;
      return value_at(p) < 0;
    }

    // Each step is as long as the steepest slope proves safe, but at least a twentieth of a cell.
    bool holds_segment(const Vec3 &from, const Vec3 &to) const override
    {
      if (core.holds_segment(from, to)) return true;
      const Vec3 start = grid.indices(from), way = grid.indices(to) - start;
      const double shortest = 0.05 / norm(way), per_value = 1 / (slope * norm(to - from));
      for (double t = shortest; t < 1;) {
        const double value = value_at(start + t * way);
        if (value > 0) return false;
        t += std::max(shortest, -value * per_value);
      }
      return true;
    }

    double clearance(const Vec3 &point, double enough) const override
    {
      const Vec3 p = grid.indices(point);
      double by_slope = -value_at(p) / slope;
      for (int d = 0; d < 3; ++d)
        by_slope = std::min(by_slope, grid.step[d] * std::min(p[d], grid.size[d] - 1 - p[d]));
      return by_slope >= enough ? enough : std::max(by_slope, core.clearance(point, enough));
    }

   private:
    Grid grid;
    std::vector<float> values;
    VoxelSolid core;     ///< the cells that are wholly inside
    double cells = 0;    ///< the volume
    double slope = 0;    ///< no gradient inside is steeper
    Box box;

    Corners corners(int i, int j, int k) const
    {
      const float *f = &values[grid.index(i, j, k)];
      const std::size_t y = grid.index(0, 1, 0), z = grid.index(0, 0, 1);
      return {f[0], f[1], f[y], f[y + 1], f[z], f[z + 1], f[z + y], f[z + y + 1]};
    }

    double value_at(const Vec3 &p) const
    {
      std::array<int, 3> at{};
      for (int d = 0; d < 3; ++d)
        at[d] = static_cast<int>(std::clamp(p[d], 0.0, grid.size[d] - 2.0));
      return trilinear(corners(at[0], at[1], at[2]), p - Vec3(at[0], at[1], at[2]));
    }

    /// Adds the cell to the volume, the slope and the box; true if it is wholly inside.
    bool measure_cell(int i, int j, int k)
    {
      const Corners c = corners(i, j, k);
      const auto [low, high] = std::minmax_element(c.begin(), c.end());
      if (*low >= 0) return false;
      const bool full = *high < 0;
      cells += full ? 1 : share_inside(c);
      Vec3 gradient = largest_changes(c);
      for (int d = 0; d < 3; ++d) gradient[d] /= grid.step[d];
      slope = std::max(slope, norm(gradient));

      // A trilinear solid reaches farthest along the cells' edges.
      for (int n = 0; n < 8; ++n) {
        if (c[n] >= 0) continue;
        for (int d = 0; d < 3; ++d) {
          const double other = c[n ^ (1 << d)], reach = other < 0 ? 0 : c[n] / (c[n] - other);
          const int upper = n >> d & 1;
          const double corner = Vec3(i, j, k)[d] + upper, end = corner + (upper ? -reach : reach);
          box.lo[d] = std::min({box.lo[d], corner, end});
          box.hi[d] = std::max({box.hi[d], corner, end});
        }
      }
      return full;
    }
  };

  bool border_is_negative(const Grid &grid, const std::vector<float> &values)
  {
    bool negative = true;
    grid.for_each_on_border([&](int i, int j, int k) {
      negative = negative && values[grid.index(i, j, k)] < 0;
    });
    return negative;
  }

}    // namespace

std::shared_ptr<const Solid> level_set_solid(const Grid &grid, std::vector<float> values)
{
  // Narrow-band codes fill the far field with the largest number there is.
  constexpr float FAR = 1e30F;
  for (float &value : values) {
    if (std::isnan(value)) throw std::runtime_error("a value of the level set is not a number");
    value = std::clamp(value, -FAR, FAR);
  }
  if (border_is_negative(grid, values))
    throw std::runtime_error("the values are negative all around the border, but a level set is "
                             "negative inside the grain");
  offset_interpolation_error(grid, values);
  return std::make_shared<LevelSetSolid>(grid, std::move(values));
}

}    // namespace peridem::mesh
