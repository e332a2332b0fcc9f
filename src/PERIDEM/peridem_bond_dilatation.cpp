// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_bond_dilatation.h"

#include "atom.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

/// Losing bonds changes nothing, so a run gives the same wherever it is split. The margin is for rounding.
static void keep_largest(double &kept, double found)
{
  if (found > kept * (1 + 1e-6)) kept = found;
}

double Dilatations::whole_horizon(int i) const
{
  return model.space.whole_horizon() * model.material(atom->type[i], atom->type[i]).bond_youngs *
      nodes.volume[i];
}

void Dilatations::measure_fullness()
{
  std::vector<double> sums;
  for (const BondTile &tile : table.tiles) {
    sums.assign(tile.slots(), 0);
    tile.for_each_bond([&](int s, int other, int entry) {
      const double term = tile.weight[entry] / tile.inverse(entry);
      sums[s] += term;
      sums[other] += term;
    });
    for (int s = 0; s < tile.slots(); ++s) {
      if (!tile.member[s]) continue;
      const double whole = whole_horizon(tile.index[s]);
      keep_largest(nodes.fullness[tile.index[s]], whole > 0 ? sums[s] / whole : 1);
    }
  }
}

void Dilatations::measure_stiffness()
{
  const double stiffening = model.stiffening();
  std::vector<SymmetricTensor> sums;
  for (const BondTile &tile : table.tiles) {
    sums.assign(tile.slots(), SymmetricTensor());
    tile.for_each_bond([&](int s, int other, int entry) {
      const int i = tile.index[s], j = tile.index[other];
      const double spring = (scale[i] + scale[j]) * tile.weight[entry] * tile.inverse(entry);
      const Vec3 direction = tile.inverse(entry) * nodes.reference_offset(i, j);
      sums[s].add(spring, direction);
      sums[other].add(spring, direction);
    });
    for (int s = 0; s < tile.slots(); ++s) {
      if (!tile.member[s]) continue;
      const int i = tile.index[s];
      keep_largest(nodes[i].bond_stiffness,
                   stiffening * sums[s].largest_eigenvalue() /
                       (nodes.volume[i] * model.base_micromodulus(atom->type[i])));
    }
  }
}

void Dilatations::refresh(bool altered)
{
  nodes.fullness.resize(nodes.node.size());
  if (altered) measure_fullness();
  nodes.share(nodes.fullness);

  const int all = atom->nlocal + atom->nghost;
  scale.resize(all);
  for (int i = 0; i < all; ++i) scale[i] = state_scale(nodes.fullness[i]);
  swelling.assign(all, 0);
  lost.assign(atom->nlocal, 0);
  modulus.resize(atom->nlocal);
  for (int i = 0; i < atom->nlocal; ++i) {
    const double held = nodes.fullness[i] * whole_horizon(i);
    const double excess = model.material(atom->type[i], atom->type[i]).bulk_ratio - 1;
    modulus[i] = held > 0 ? excess * scale[i] / held : 0;
  }
  if (altered) measure_stiffness();
}

double Dilatations::release()
{
  double energy = 0;
  for (const auto &end : table.just_broken) {
    const int i = end.first;
    energy += (swelling[i] + modulus[i] * lost[i] / 2) * lost[i];
    lost[i] = 0;
  }
  return energy;
}
