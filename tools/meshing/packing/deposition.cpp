// SPDX-License-Identifier: GPL-2.0-only
#include "packing/packing.h"

#include <utility>

namespace peridem::mesh {
namespace {

  constexpr int ORIENTATIONS = 40;
  constexpr int SCAN_POINTS = 24;               // a side, in the coarse search for a grain's place
  constexpr double EXPECTED_FRACTION = 0.47;    // of grains swollen by half a gap

  /// A grain in one orientation, seen from below on the pile's square columns.
  struct Underside {
    struct Column {
      int i, j;
      double z;    // of the lowest node
    };
    Vec3 corner;    // of the nodes' bounding box
    int columns_x, columns_y;
    std::vector<Column> columns;    // lowest first, as those usually touch first

    Underside(Grain grain, const Rotation &rotation, double cell)
    {
      grain.move(rotation, {});
      const Box box = bounds_of(grain.nodes);
      corner = box.lo;
      columns_x = static_cast<int>(box.size()[0] / cell) + 1;
      columns_y = static_cast<int>(box.size()[1] / cell) + 1;
      std::vector<double> lowest(static_cast<std::size_t>(columns_x) * columns_y, INF);
      for (const Vec3 &node : grain.nodes) {
        const int i = static_cast<int>((node[0] - corner[0]) / cell);
        const int j = static_cast<int>((node[1] - corner[1]) / cell);
        lowest[j * columns_x + i] = std::min(lowest[j * columns_x + i], node[2]);
      }
      for (int j = 0; j < columns_y; ++j)
        for (int i = 0; i < columns_x; ++i)
          if (const double z = lowest[j * columns_x + i]; z < INF) columns.push_back({i, j, z});
      std::stable_sort(columns.begin(), columns.end(), [](const Column &a, const Column &b) {
        return a.z < b.z;
      });
    }
  };

  struct Pose {
    Rotation rotation;
    Vec3 centre{0, 0, INF};
  };

  /// For each square column, the height from which any node in it is a gap clear of all laid nodes.
  /// A grain that stays above it is neither in nor under another.
  class Pile {
   public:
    Pile(double width, double cell_size, double node_gap) :
        cell(cell_size), gap(node_gap), side(static_cast<int>(width / cell_size) + 2),
        clear(static_cast<std::size_t>(side) * side, 0.0)
    {
    }

    /// Lays a grain that is centred on the origin, and returns where.
    Pose lay(Grain grain, bool rotate, Random &random)
    {
      Pose best;
      for (int n = 0; n < (rotate && grain.nodes.size() > 1 ? ORIENTATIONS : 1); ++n) {
        const Pose pose = lowest_pose(grain, rotate ? random.rotation() : Rotation(), random);
        if (pose.centre[2] < best.centre[2]) best = pose;
      }
      grain.move(best.rotation, best.centre);
      for (const Vec3 &node : grain.nodes) cover(node);
      nodes_box.include(grain.nodes);
      return best;
    }

    Box container() const { return nodes_box.grown(gap); }

   private:
    Pose lowest_pose(const Grain &grain, const Rotation &rotation, Random &random) const
    {
      const Underside underside(grain, rotation, cell);
      const int last_i = side - underside.columns_x, last_j = side - underside.columns_y;
      int best_i = 0, best_j = 0;
      double best_z = INF;
      const auto scan = [&](int i0, int j0, int reach, int step) {
        for (int dj = -reach; dj <= reach; ++dj)
          for (int di = -reach; di <= reach; ++di) {
            const int i = std::clamp(i0 + di * step, 0, last_i),
                      j = std::clamp(j0 + dj * step, 0, last_j);
            const double z = resting_height(underside, i, j, best_z);
            if (z < best_z) {
              best_z = z;
              best_i = i;
              best_j = j;
            }
          }
      };
      // A coarse scan of the whole floor at a random offset, then ever finer ones about the best place.
      int step = std::max(last_i, last_j) / SCAN_POINTS + 1;
      const int offset_i = random.below(step), offset_j = random.below(step);
      scan(last_i / 2 + offset_i, last_j / 2 + offset_j, SCAN_POINTS / 2 + 1, step);
      while (step > 1) {
        step = (step + 1) / 2;
        scan(best_i, best_j, 2, step);
      }
      return {rotation,
              {best_i * cell - underside.corner[0], best_j * cell - underside.corner[1], best_z}};
    }

    // Stops early once the height is known to reach `limit`.
    double resting_height(const Underside &underside, int i, int j, double limit) const
    {
      double z = -INF;
      for (const auto &column : underside.columns) {
        z = std::max(z, clear[(j + column.j) * side + i + column.i] - column.z);
        if (z >= limit) break;
      }
      return z;
    }

    void cover(const Vec3 &node)
    {
      const auto column_at = [this](double x) {
        return std::clamp(static_cast<int>(x / cell), 0, side - 1);
      };
      const auto distance = [this](double x, int i) {
        return std::max({0.0, i * cell - x, x - (i + 1) * cell});
      };
      for (int j = column_at(node[1] - gap); j <= column_at(node[1] + gap); ++j)
        for (int i = column_at(node[0] - gap); i <= column_at(node[0] + gap); ++i) {
          const double dx = distance(node[0], i), dy = distance(node[1], j);
          const double rise_squared = gap * gap - dx * dx - dy * dy;
          if (rise_squared > 0)
            clear[j * side + i] = std::max(clear[j * side + i], node[2] + std::sqrt(rise_squared));
        }
    }

    double cell, gap;
    int side;
    std::vector<double> clear;
    Box nodes_box;
  };

}    // namespace

void pack_by_deposition(Sample &sample, bool rotate, Random &random)
{
  const double gap = sample.gap();
  double swollen_volume = 0, longest = 0;
  for (Grain &grain : sample.grains) {
    grain.centre_on_origin();
    swollen_volume += sphere_volume((sphere_diameter(grain.volume()) + gap) / 2);
    for (const Vec3 &node : grain.nodes) longest = std::max(longest, 2 * norm(node));
  }
  const std::size_t count = sample.grains.size();
  const double cube_side = std::cbrt(swollen_volume / EXPECTED_FRACTION);
  const double cell = std::max({gap / 3, longest / 100, cube_side / 2000});

  // A small pile's density depends on how its few layers fill, so several widths are tried.
  const int trials = static_cast<int>(std::clamp<std::size_t>(300 / count, 1, 10));
  std::vector<Pose> best;
  double least_volume = INF;
  for (int trial = 0; trial < trials; ++trial) {
    const double width = (0.88 + 0.24 * (trial + 0.5) / trials) * cube_side;
    // Any grain must fit in any orientation.
    Pile pile(std::max(width, longest), cell, gap);
    std::vector<Pose> poses;
    poses.reserve(count);
    for (const Grain &grain : sample.grains) poses.push_back(pile.lay(grain, rotate, random));
    if (best.empty() || pile.container().volume() < least_volume) {
      least_volume = pile.container().volume();
      best = std::move(poses);
    }
  }
  for (std::size_t n = 0; n < count; ++n) sample.grains[n].move(best[n].rotation, best[n].centre);
  sample.move_to_origin();
}

}    // namespace peridem::mesh
