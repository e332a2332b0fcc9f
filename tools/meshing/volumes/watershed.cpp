// SPDX-License-Identifier: GPL-2.0-only
#include "volumes/watershed.h"

#include "solid/portion.h"
#include "volumes/basins.h"

#include <vigra/multi_convolution.hxx>
#include <vigra/multi_distance.hxx>
#include <vigra/multi_watersheds.hxx>

#include <map>

namespace peridem::mesh {
namespace {

  // In voxels: enough to take the steps out of the distance.
  constexpr double SMOOTHING = 1;
  // Pores are closed up to this radius, over the solid's mean depth, which in a ball is a quarter of
  // the radius. More would also close the gaps between small grains.
  constexpr double PORE = 0.3;
  constexpr double DUST = 0.01;    // of a grain's volume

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

  /// The voxel's sides over the longest of them, which is the unit of the distances here.
  vigra::TinyVector<double, 3> pitch_of(const Grid &grid)
  {
    const Vec3 &step = grid.step;
    return vigra::TinyVector<double, 3>(step[0], step[1], step[2]) /
        std::max({step[0], step[1], step[2]});
  }

  /// Fills the closed pores, and the narrow open ones. `work` has the mask's shape.
  void close_pores(const Grid &grid, Array<std::uint8_t> &mask, Array<float> &work)
  {
    fill_closed_pores(grid, mask);
    vigra::separableMultiDistance(mask, work, false, pitch_of(grid));
    const double radius = PORE * work.sum<double>() / mask.sum<double>();
    if (!(radius >= 1)) return;
    vigra::separableMultiDistance(mask, work, true, pitch_of(grid));
    for (std::ptrdiff_t n = 0; n < mask.size(); ++n) mask.data()[n] = work.data()[n] <= radius;
    vigra::separableMultiDistance(mask, work, false, pitch_of(grid));
    for (std::ptrdiff_t n = 0; n < mask.size(); ++n) mask.data()[n] = work.data()[n] > radius;
  }

  /// They are negative, as water gathers at the minima.
  void find_depths(const Grid &grid, const Array<std::uint8_t> &mask, Array<float> &depths)
  {
    vigra::separableMultiDistance(mask, depths, false, pitch_of(grid));
    // A kernel must be shorter than the line that it smooths.
    const vigra::TinyVector<double, 3> widths =
        min(SMOOTHING / pitch_of(grid), (vigra::TinyVector<double, 3>(mask.shape()) - 2.0) / 4.0);
    if (min(widths) > 0.2)
      vigra::gaussianSmoothMultiArray(depths, depths,
                                      vigra::ConvolutionOptions<3>().stdDev(widths));
    depths *= -1;
  }

  /// `closed` is the solid with its pores.
  Basins measured(const Grid &grid, const Array<std::uint32_t> &basins, std::size_t count,
                  const Array<float> &depths, const Array<std::uint8_t> &solid,
                  const Array<std::uint8_t> &closed)
  {
    Basins found{std::vector<Basins::Basin>(count + 1), {}};
    const auto pitch = pitch_of(grid);
    for (vigra::MultiCoordinateIterator<3> voxel(basins.shape()); voxel.isValid(); ++voxel) {
      const vigra::Shape3 at = *voxel;
      if (!closed[at]) continue;
      Basins::Basin &basin = found.basins[basins[at]];
      basin.depth = std::max<double>(basin.depth, -depths[at]);
      basin.volume += solid[at] * prod(pitch);
      for (int d = 0; d < 3; ++d) {
        vigra::Shape3 next = at;
        if (++next[d] == basins.shape(d) || !closed[next] || basins[next] == basins[at]) continue;
        Basins::Neck &neck = found.necks[std::minmax(basins[at], basins[next])];
        neck.depth = std::max<double>(neck.depth, -std::max(depths[at], depths[next]));
        neck.shadows[d] += solid[at] * solid[next] * prod(pitch) / pitch[d];
      }
    }
    return found;
  }

  /// Each voxel's grain. Those in the void beside the solid have one too.
  Array<std::uint32_t> grains_of(const Grid &grid, const Runs &solid, double neck)
  {
    Array<std::uint8_t> mask(shape_of(grid));
    fill(mask, solid);
    Array<std::uint8_t> closed = mask;
    Array<float> depths(mask.shape());
    close_pores(grid, closed, depths);
    find_depths(grid, closed, depths);
    // A grain's deepest voxels may be level with each other.
    Array<std::uint32_t> basins(mask.shape());
    const std::size_t count =
        vigra::watershedsMultiArray(depths, basins, vigra::DirectNeighborhood,
                                    vigra::WatershedOptions().regionGrowing().seedOptions(
                                        vigra::SeedOptions().extendedMinima()));
    const std::vector<std::uint32_t> grain_of =
        grains_among(measured(grid, basins, count, depths, mask, closed), neck);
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

std::vector<Runs> parted_voxels(const Grid &grid, const Runs &solid, double neck)
{
  std::vector<Runs> parts;
  for (const auto &[grain, runs] : by_grain(grains_of(grid, solid, neck), solid)) {
    // What lies loose in a grain's pores is dust.
    std::vector<Runs> pieces = pieces_of(runs);
    std::size_t largest = 0;
    for (const Runs &piece : pieces) largest = std::max(largest, voxel_count(piece));
    for (Runs &piece : pieces)
      if (voxel_count(piece) >= DUST * largest) parts.push_back(std::move(piece));
  }
  return parts;
}

Solids parted_solid(const std::shared_ptr<const Solid> &solid, const Grid &grid, double neck)
{
  const Runs inside = runs_where(grid, [&](int i, int j, int k) {
    return solid->contains(grid.point(Vec3(i, j, k)));
  });
  const Array<std::uint32_t> grains = grains_of(grid, inside, neck);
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
