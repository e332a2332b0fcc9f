// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_bond_loop.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

double BondLoop::break_bonds(BondTile &tile, const std::vector<Failure> &failures, Ends &ends) const
{
  double energy = 0;
  for (auto failure = failures.rbegin(); failure != failures.rend(); ++failure) {
    // The bond's energy at its limit. The overshoot within the step did no work.
    const int entry = failure->entry;
    const double stretch = (failure->crushed ? tile.shortest[entry] : tile.longest[entry]) - 1;
    const double stored =
        tile.weight[entry] * bond_strain_energy(stretch, tile.inverse_length[entry]) / 2;

    const int slots[2] = {tile.lower_slot(entry), tile.higher_slot(entry)};
    for (int end = 0; end < 2; ++end) {
      if (!tile.member[slots[end]]) continue;
      const int i = tile.index[slots[end]];
      ++nodes[i].broken;
      ends.emplace_back(i, tile.index[slots[1 - end]]);
      energy += stored / 2;
    }
    tile.erase(entry);
  }
  tile.tidy();
  return energy;
}
