// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_bond_dilatation.h"

#include "atom.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

Dilatations::Dilatations(LAMMPS *lammps, Sample &sample) :
    BondLawStore(lammps, sample), fullness(nodes.declare_fullness())
{
  values = nodes.declare<NodeValues>("dilatation", Saved::NO, Ghosts::BEFORE_BOND_FORCES);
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
      const double term = tile.bond(entry).weight / tile.bond(entry).inverse_length;
      sums[s] += term;
      sums[other] += term;
    });
    for (int s = 0; s < tile.slots(); ++s) {
      if (!tile.member[s]) continue;
      const double whole = whole_horizon(tile.index[s]);
      keep_largest(fullness[tile.index[s]], whole > 0 ? sums[s] / whole : 1);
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
      const BondCoefficients bond = tile.bond(entry);
      const double spring =
          LinearSolid::stiffness({values[i], values[j]}) * bond.weight * bond.inverse_length;
      const Vec3 direction = bond.inverse_length * nodes.reference_offset(i, j);
      sums[s].add(spring, direction);
      sums[other].add(spring, direction);
    });
    for (int s = 0; s < tile.slots(); ++s) {
      if (!tile.member[s]) continue;
      const int i = tile.index[s];
      keep_largest(nodes.bond_stiffness[i],
                   stiffening * sums[s].largest_eigenvalue() /
                       (nodes.volume[i] * model.base_micromodulus(atom->type[i])));
    }
  }
}

void Dilatations::refresh(bool altered)
{
  if (altered) {
    measure_fullness();
    nodes.share(*fullness.column);
  }
  nodes.turnover.for_each(atom->nlocal + atom->nghost, [this](int i) {
    const double scale = state_scale(fullness[i]), filled = fullness[i] * whole_horizon(i);
    const double excess = model.material(atom->type[i], atom->type[i]).bulk_ratio - 1;
    values[i] = NodeValues();
    values[i].value[LinearSolid::SCALE] = scale;
    values[i].value[LinearSolid::MODULUS] = filled > 0 ? excess * scale / filled : 0;
  });
  lost.assign(atom->nlocal, 0);
  if (altered) measure_stiffness();
}

double Dilatations::release()
{
  double energy = 0;
  for (const auto &end : table.just_broken) {
    const int i = end.first;
    // A pass skips a tile that has lost its last bonds as hinges, and leaves its swellings as they were.
    const double swelling = table.intact(i) > 0 ? values[i].value[LinearSolid::SWELLING] : 0;
    const double modulus = values[i].value[LinearSolid::MODULUS];
    energy += (swelling + modulus * lost[i] / 2) * lost[i];
    lost[i] = 0;
  }
  return energy;
}
