// SPDX-License-Identifier: GPL-2.0-only
#include "packing/packing.h"

namespace peridem::mesh {

void pack_on_grid(Sample &sample, bool rotate, Random &random)
{
  const double gap = sample.gap();
  Vec3 pitch;
  for (Grain &grain : sample.grains) {
    grain.centre_on_origin();
    if (rotate) grain.move(random.rotation(sample.dimension()), {});
    const Vec3 size = bounds_of(grain.nodes).size();
    for (int d = 0; d < 3; ++d) pitch[d] = std::max(pitch[d], size[d] + gap);
  }

  const std::size_t count = sample.grains.size();
  std::size_t nx = 1, ny = 1;
  while (nx * nx * (sample.dimension() == 2 ? 1 : nx) < count) ++nx;
  while (nx * ny * (sample.dimension() == 2 ? 1 : ny) < count) ++ny;
  for (std::size_t n = 0; n < count; ++n) {
    const std::size_t i = n % nx, j = n / nx % ny, k = n / (nx * ny);
    Grain &grain = sample.grains[n];
    grain.move({},
               Vec3(i * pitch[0], j * pitch[1], k * pitch[2]) - bounds_of(grain.nodes).centre());
  }
  sample.move_to_origin();
}

}    // namespace peridem::mesh
