// SPDX-License-Identifier: GPL-2.0-only
#include "packing/arrangements.h"

#include "random.h"

#include <stdexcept>

namespace peridem::mesh {
namespace {

  /// The cells along each axis; the last layer may be part empty.
  std::array<std::size_t, 3> grid_cells(std::size_t count, double aspect, int dimension)
  {
    std::size_t nx = 1, ny = 1;
    while (nx < count && aspect * std::pow(nx, dimension) < count) ++nx;
    while (nx * ny < count && (dimension == 2 || aspect * nx * ny * ny < count)) ++ny;
    return {nx, ny, (count - 1) / (nx * ny) + 1};
  }

}    // namespace

void pack_on_grid(Sample &sample, const PackSettings &settings)
{
  if (sample.shape == ContainerShape::CYLINDER)
    throw std::runtime_error("a grid does not fill a cylinder; use --packing random");
  const double gap = sample.gap();
  const int dimension = sample.dimension();
  Random random(settings.seed, Random::PACKING);
  Vec3 pitch;
  for (Grain &grain : sample.grains) {
    grain.centre_on_origin();
    if (settings.rotate) grain.move(random.rotation(dimension), {});
    const Vec3 size = bounds_of(grain.nodes).size();
    for (int d = 0; d < dimension; ++d) pitch[d] = std::max(pitch[d], size[d] + gap);
  }

  const auto cells = grid_cells(sample.grains.size(), settings.aspect, dimension);
  if (sample.repeats(0) || settings.fraction > 0) {
    Box cell = Box{Vec3(), Vec3()}.grown(gap);
    for (int d = 0; d < dimension; ++d) {
      // Each pitch holds half a gap on either side of its grain.
      const double margins = sample.repeats(d) ? 0 : 2 * sample.wall_gap() - gap;
      cell.lo[d] = -(pitch[d] + margins) / 2;
      cell.hi[d] = (cells[d] - 1) * pitch[d] - cell.lo[d];
    }
    sample.cell = cell;
    if (settings.fraction > 0) {
      const double densest = sample.solid_volume() / sample.container_volume();
      if (settings.fraction > densest) refuse_fraction(settings, densest);
      const double spread = std::pow(densest / settings.fraction, 1.0 / dimension);
      for (int d = 0; d < dimension; ++d)
        for (Vec3 *lengths : {&pitch, &sample.cell->lo, &sample.cell->hi}) (*lengths)[d] *= spread;
    }
  }

  for (std::size_t n = 0; n < sample.grains.size(); ++n) {
    const std::size_t i = n % cells[0], j = n / cells[0] % cells[1], k = n / (cells[0] * cells[1]);
    Grain &grain = sample.grains[n];
    grain.move({},
               Vec3(i * pitch[0], j * pitch[1], k * pitch[2]) - bounds_of(grain.nodes).centre());
  }
}

}    // namespace peridem::mesh
