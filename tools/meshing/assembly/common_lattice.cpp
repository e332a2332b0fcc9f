// SPDX-License-Identifier: GPL-2.0-only
#include "assembly/common_lattice.h"

#include "parallel.h"

#include <stdexcept>

namespace peridem::mesh {
namespace {

  /// Every solid sees the same coordinates for a point, so no two can both claim it.
  CommonLattice lay(const Solids &solids, const Vec3 &origin, double spacing)
  {
    CommonLattice lattice{spacing, std::vector<std::vector<Vec3>>(solids.size())};
    parallel_for(solids.size(), [&](std::size_t n) {
      const Box box = solids[n]->bounds();
      std::array<long, 3> first{}, last{};
      for (int d = 0; d < 3; ++d) {
        first[d] = std::lround((box.lo[d] - origin[d]) / spacing);
        last[d] = std::lround((box.hi[d] - origin[d]) / spacing);
      }
      for (long k = first[2]; k <= last[2]; ++k)
        for (long j = first[1]; j <= last[1]; ++j)
          for (long i = first[0]; i <= last[0]; ++i)
            if (const Vec3 p = origin + spacing * Vec3(i, j, k); solids[n]->contains(p))
              lattice.nodes[n].push_back(p);
    });
    return lattice;
  }

  /// The mean node volume over the cell's.
  double crowding(const Solids &solids, const CommonLattice &lattice)
  {
    double volume = 0, count = 0;
    for (std::size_t n = 0; n < solids.size(); ++n) {
      count += lattice.nodes[n].size();
      if (!lattice.nodes[n].empty()) volume += solids[n]->volume();
    }
    return count > 0 ? volume / count / std::pow(lattice.spacing, 3) : INF;
  }

}    // namespace

CommonLattice common_lattice(const Solids &solids, double wanted_spacing)
{
  constexpr double MAX_CELLS_A_SIDE = 5000;
  Box all;
  for (const auto &solid : solids) all.include({solid->bounds().lo, solid->bounds().hi});
  if (all.longest_side() > MAX_CELLS_A_SIDE * wanted_spacing)
    throw std::runtime_error(
        "the volume is over the limit of 5000 spacings long; check --spacing, --nodes and --scale");

  // Averaged over its offsets a lattice has crowding 1, so about every other offset serves. The
  // first puts nodes on voxel centres if the spacing is the voxel; Roberts's sequence gives the rest.
  constexpr int OFFSETS = 8;
  const Vec3 stride(0.8191725134, 0.6710436067, 0.5497004779);
  CommonLattice best{};
  double least = INF;
  int trial = 0;
  for (const double factor : {1.0, 1.003, 0.997, 1.01, 0.99})
    for (int n = 0; n < OFFSETS; ++n, ++trial) {
      const double spacing = factor * wanted_spacing;
      Vec3 origin = all.lo;
      for (int d = 0; d < 3; ++d) origin[d] += spacing * std::fmod(0.5 + trial * stride[d], 1.0);
      CommonLattice lattice = lay(solids, origin, spacing);
      const double found = crowding(solids, lattice);
      if (found <= 1 + 1e-10) return lattice;
      if (trial > 0 && found >= least) continue;
      least = found;
      best = std::move(lattice);
    }
  return best;
}

}    // namespace peridem::mesh
