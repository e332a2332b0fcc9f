// SPDX-License-Identifier: GPL-2.0-only
#include "volumes/watershed.h"

#include "package.h"
#include "solid/portion.h"

#include <vigra/multi_convolution.hxx>
#include <vigra/multi_distance.hxx>
#include <vigra/multi_watersheds.hxx>

#include <map>

namespace peridem::mesh {
namespace {

  // In voxels: enough to take the steps out of the distance.
  constexpr double SMOOTHING = 1;
  // Two basins are one grain unless the neck between them is narrower than this share of the
  // smaller one's largest ball, and narrower by more than the steps can explain.
  constexpr double NECK = 0.85, STEPS = 0.3;

  template <class Value> using Array = vigra::MultiArray<3, Value>;

  vigra::Shape3 shape_of(const Grid &grid)
  {
    return {grid.size[0], grid.size[1], grid.size[2]};
  }

  void fill(Array<std::uint8_t> &mask, const Runs &runs)
  {
    for (const Run &run : runs) std::fill_n(&mask(run.begin, run.j, run.k), run.end - run.begin, 1);
  }

  /// A closed pore would ring itself with basins.
  void fill_closed_pores(const Grid &grid, Array<std::uint8_t> &mask)
  {
    const auto at_border = [&size = grid.size](const Run &run) {
      return run.begin == 0 || run.j == 0 || run.k == 0 || run.end == size[0] ||
          run.j + 1 == size[1] || run.k + 1 == size[2];
    };
    const std::vector<Runs> voids = pieces_of(runs_where(grid, [&mask](int i, int j, int k) {
      return !mask(i, j, k);
    }));
    const auto is_open = [&at_border](const Runs &piece) {
      return std::any_of(piece.begin(), piece.end(), at_border);
    };
    if (std::none_of(voids.begin(), voids.end(), is_open)) return;
    for (const Runs &piece : voids)
      if (!is_open(piece)) fill(mask, piece);
  }

  /// In units of the voxel's longest side, and negative, as water gathers at the minima.
  Array<float> depths_in(const Grid &grid, const Array<std::uint8_t> &mask)
  {
    const double longest = std::max({grid.step[0], grid.step[1], grid.step[2]});
    const vigra::TinyVector<double, 3> pitch(grid.step[0] / longest, grid.step[1] / longest,
                                             grid.step[2] / longest);
    Array<float> depths(mask.shape());
    vigra::separableMultiDistance(mask, depths, false, pitch);
    // A kernel must be shorter than the line that it smooths.
    const vigra::TinyVector<double, 3> widths =
        min(SMOOTHING / pitch, (vigra::TinyVector<double, 3>(mask.shape()) - 2.0) / 4.0);
    if (min(widths) > 0.2)
      vigra::gaussianSmoothMultiArray(depths, depths,
                                      vigra::ConvolutionOptions<3>().stdDev(widths));
    depths *= -1;
    return depths;
  }

  /// For each basin, the one that stands for its grain.
  std::vector<std::uint32_t> merged(const Array<std::uint32_t> &basins, std::size_t count,
                                    const Array<float> &depths, const Array<std::uint8_t> &mask)
  {
    std::vector<float> peaks(count + 1, 0);
    std::map<std::pair<std::uint32_t, std::uint32_t>, float> passes;
    for (vigra::MultiCoordinateIterator<3> voxel(mask.shape()); voxel.isValid(); ++voxel) {
      const vigra::Shape3 at = *voxel;
      if (!mask[at]) continue;
      peaks[basins[at]] = std::max(peaks[basins[at]], -depths[at]);
      for (int d = 0; d < 3; ++d) {
        vigra::Shape3 next = at;
        if (++next[d] == mask.shape(d) || !mask[next] || basins[next] == basins[at]) continue;
        float &pass = passes[std::minmax(basins[at], basins[next])];
        pass = std::max(pass, -std::max(depths[at], depths[next]));
      }
    }
    std::vector<std::pair<float, std::pair<std::uint32_t, std::uint32_t>>> widest_first;
    widest_first.reserve(passes.size());
    for (const auto &[pair, width] : passes) widest_first.emplace_back(-width, pair);
    std::sort(widest_first.begin(), widest_first.end());

    DisjointSets grains(count + 1);
    for (const auto &[negative_width, pair] : widest_first) {
      const std::size_t a = grains.root(pair.first), b = grains.root(pair.second);
      const auto [lower, higher] = std::minmax({peaks[a], peaks[b]});
      if (-negative_width < std::min(NECK * lower, lower - STEPS)) continue;
      grains.join(a, b);
      peaks[a] = peaks[b] = higher;
    }
    std::vector<std::uint32_t> grain_of(count + 1);
    for (std::size_t n = 0; n <= count; ++n) grain_of[n] = grains.root(n);
    return grain_of;
  }

  /// Each voxel's grain. Those in the void beside the solid have one too.
  Array<std::uint32_t> grains_of(const Grid &grid, const Runs &solid)
  {
    Array<std::uint8_t> mask(shape_of(grid));
    fill(mask, solid);
    fill_closed_pores(grid, mask);
    const Array<float> depths = depths_in(grid, mask);
    Array<std::uint32_t> basins(mask.shape());
    const std::size_t count = vigra::watershedsMultiArray(
        depths, basins, vigra::DirectNeighborhood, vigra::WatershedOptions().regionGrowing());
    const std::vector<std::uint32_t> grain_of = merged(basins, count, depths, mask);
    for (std::uint32_t &basin : basins) basin = grain_of[basin];
    return basins;
  }

  std::map<std::uint32_t, Runs> by_grain(const Array<std::uint32_t> &grains, const Runs &runs)
  {
    std::map<std::uint32_t, Runs> parts;
    for (const Run &run : runs)
      for (int i = run.begin; i < run.end; ++i)
        add_voxel(parts[grains(i, run.j, run.k)], i, run.j, run.k);
    return parts;
  }

  /// With the 26 voxels around each.
  Runs grown(const Grid &grid, const Runs &runs)
  {
    Array<std::uint8_t> mask(shape_of(grid));
    for (const Run &run : runs)
      mask.subarray(max(vigra::Shape3(run.begin, run.j, run.k) - 1, vigra::Shape3()),
                    min(vigra::Shape3(run.end + 1, run.j + 2, run.k + 2), mask.shape()))
          .init(1);
    return runs_where(grid, [&mask](int i, int j, int k) {
      return mask(i, j, k);
    });
  }

}    // namespace

std::vector<Runs> parted_voxels(const Grid &grid, const Runs &solid)
{
  std::vector<Runs> parts;
  for (const auto &[grain, runs] : by_grain(grains_of(grid, solid), solid))
    for (Runs &piece : pieces_of(runs)) parts.push_back(std::move(piece));
  return parts;
}

Solids parted_solid(const std::shared_ptr<const Solid> &solid, const Grid &grid)
{
  const Runs inside = runs_where(grid, [&](int i, int j, int k) {
    return solid->contains(grid.point(Vec3(i, j, k)));
  });
  const Array<std::uint32_t> grains = grains_of(grid, inside);
  // The surface lies between the samples inside and the next ones.
  const std::map<std::uint32_t, Runs> reaches = by_grain(grains, grown(grid, inside));
  Solids regions;
  for (const auto &[grain, runs] : by_grain(grains, inside))
    if (voxel_count(runs) >= SMALLEST_GRAIN)
      regions.push_back(std::make_shared<VoxelSolid>(grid, reaches.at(grain)));
  if (regions.size() < 2) return {solid};
  return portions_within(solid, regions);
}

}    // namespace peridem::mesh
