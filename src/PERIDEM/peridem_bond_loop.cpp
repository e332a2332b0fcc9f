// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_bond_loop.h"

#include "atom.h"
#include "neighbor.h"
#include "peridem_tuning.h"

#include <memory>

using namespace LAMMPS_NS;
using namespace PeriDEM;

// LAMMPS shifts a periodic ghost, and rounds. From the owners' own positions, both nodes of a bond
// get the same length whichever image they see, and so agree on when it breaks.
const double *BondLoop::positions(const Period &period)
{
  const double *x = flat(atom->x);
  if (!period.any()) return x;
  owner_positions.resize(atom->nlocal + atom->nghost + 1);
  for (int i = 0; i < atom->nlocal; ++i) owner_positions[i] = row(x, i);
  nodes.share(owner_positions);
  return &owner_positions[0].x;
}

const Point *BondLoop::gather(const BondTile &tile, const double *x)
{
  const std::size_t count = tile.index.size();
  if (point_storage.size() < 4 * (count + 1)) point_storage.resize(4 * (count + 1));
  void *start = point_storage.data();
  std::size_t space = point_storage.size() * sizeof(double);
  auto *points =
      static_cast<Point *>(std::align(sizeof(Point), count * sizeof(Point), start, space));

  const double *volume = nodes.volume.data();
  for (std::size_t s = 0; s < count; ++s)
    points[s] = {row(x, tile.index[s]), volume[tile.index[s]]};

  // The forces arrive while the kernel works.
  const double *f = flat(atom->f);
  for (int r = 0; r < tile.rows; ++r) prefetch(f + 3 * std::size_t(tile.index[r]));
  return points;
}

void BondLoop::scatter(const BondTile &tile, const Tally &tally) const
{
  double *f = flat(atom->f);
  const double *values = sums.values.data();
  const int rows = tile.rows;
  for (int r = 0; r < rows; ++r) {
    if (tile.length[r] <= 0) continue;
    const double scale = tile.scale[r];
    const Vec3 sum{values[BondSums::FX * rows + r], values[BondSums::FY * rows + r],
                   values[BondSums::FZ * rows + r]};
    add_to_row(f, tile.index[r], scale * sum);
    if (!tally.any()) continue;
    double virial[6];
    for (int k = 0; k < 6; ++k) virial[k] = scale * values[(BondSums::XX + k) * rows + r];
    tally.add_half(tile.index[r], scale * values[BondSums::ENERGY * rows + r], virial);
  }
}

double BondLoop::break_failed(BondTile &tile)
{
  double energy = 0;
  for (const BondFailure &failure : sums.failures) {
    const int i = tile.index[failure.row], j = tile.index[tile.slot[failure.entry]];
    ++nodes[i].broken;
    broken.emplace_back(i, j);

    // The bond's energy at its limit. The overshoot within the step did no work.
    const int limit = tile.limits_by_entry ? failure.entry : failure.row;
    const double stretch = (failure.crushed ? tile.shortest[limit] : tile.longest[limit]) - 1;
    const double weight = tile.weight.empty() ? nodes.volume[j] : tile.weight[failure.entry];
    energy += tile.scale[failure.row] * weight *
        bond_strain_energy(stretch, tile.inverse_length[failure.entry]) / 2;
  }
  tile.remove(sums.failures);
  return energy / 2;    // the partner counts the other half
}

double BondLoop::run(const Tally &tally)
{
  const Period period = nodes.period();
  const double *x = positions(period);
  if (neighbor->ago == 0 && period.any()) table.find_wrapping(x, period);

  broken.clear();
  double fracture_energy = 0;
  for (BondTile &tile : table.tiles) {
    if (tile.intact == 0) continue;
    sum_bonds(tile, gather(tile, x), tile.wraps ? &period : nullptr, tally.any(), sums);
    scatter(tile, tally);
    if (!sums.failures.empty()) fracture_energy += break_failed(tile);
  }
  return fracture_energy;
}
