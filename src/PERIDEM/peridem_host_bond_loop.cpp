// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_host_bond_loop.h"

#include "atom.h"
#include "neighbor.h"
#include "peridem_tuning.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

HostBondLoop::Desk::Desk()
{
  constexpr std::size_t CACHE_LINE = 64;
  std::size_t size = sizeof(TileSpace) + CACHE_LINE;
  storage.reset(new char[size]);
  void *start = storage.get();
  space = new (std::align(CACHE_LINE, sizeof(TileSpace), start, size)) TileSpace;
  for (int s = MOST_SLOTS; s < MOST_SLOTS + GROUP; ++s)
    space->position[s] = space->from_lower[s] = Point();
}

int *HostBondLoop::Desk::room_for_failures(std::size_t count)
{
  if (count > room) {
    room = 2 * count;
    entries.reset(new int[room]);
  }
  return entries.get();
}

// LAMMPS shifts a periodic ghost, and rounds. From the owners' own positions, both nodes of a bond
// get the same length whichever image they see, and so agree on when it breaks.
const double *HostBondLoop::positions(const Period &period)
{
  const double *x = flat(atom->x);
  if (!period.any()) return x;
  owner_positions.resize(atom->nlocal + atom->nghost + 1);
  for (int i = 0; i < atom->nlocal; ++i) owner_positions[i] = row(x, i);
  nodes.share(owner_positions);
  return &owner_positions[0].x;
}

void HostBondLoop::evaluate(BondTile &tile, const double *x, const Period *period, Desk &desk,
                            Outcome &outcome) const
{
  TileSpace &space = *desk.space;
  double *f = flat(atom->f);
  const int slots = tile.slots(), *index = tile.index.data();
  const char *member = tile.member.data();
  for (int s = 0; s < slots; ++s) {
    space.position[s] = {row(x, index[s]), 0};
    prefetch(f + 3 * std::size_t(index[s]));    // it arrives while the kernel works
  }
  std::memset(space.from_lower, 0, slots * sizeof(Point));
  std::memset(space.from_higher, 0, slots * sizeof(Point));

  int *entries = desk.room_for_failures(tile.partner.size());
  const int failed = sum_bonds(tile, period, space, entries);
  for (int s = 0; s < slots; ++s)
    if (member[s]) add_to_row(f, index[s], space.from_lower[s].value + space.from_higher[s].value);
  if (failed == 0) return;

  desk.failures.clear();
  for (const int *entry = entries; entry < entries + failed; ++entry) {
    const Vec3 offset = space.position[tile.higher_slot(*entry)].value -
        space.position[tile.lower_slot(*entry)].value;
    const double ratio =
        norm(period ? period->nearest(offset) : offset) * tile.inverse_length[*entry];
    desk.failures.push_back({*entry, ratio - tile.shortest[*entry] < tile.longest[*entry] - ratio});
  }
  outcome.fracture_energy = break_bonds(tile, desk.failures, outcome.broken);
}

// The desk still has the tile's positions.
EnergyVirial HostBondLoop::tally_tile(const BondTile &tile, const Period *period,
                                      const Tally &tally, Desk &desk)
{
  for (int s = 0; s < tile.slots(); ++s) desk.space->position[s].share = tile.member[s] ? 0.5 : 0;
  if (!tally.by_atom()) return tally_bonds(tile, period, *desk.space, nullptr);

  desk.by_slot.assign(tile.slots(), EnergyVirial());
  const EnergyVirial total = tally_bonds(tile, period, *desk.space, desk.by_slot.data());
  for (int s = 0; s < tile.slots(); ++s)
    if (tile.member[s]) tally.add_half_to_atom(tile.index[s], desk.by_slot[s]);
  return total;
}

double HostBondLoop::run(const Tally &tally)
{
  const Period period = nodes.period();
  const double *x = positions(period);
  if (neighbor->ago == 0 && period.any()) table.find_wrapping(x, period);

  outcomes.resize(table.tiles.size());
  threads.run(table.tiles.size(), [&](int t, int thread) {
    BondTile &tile = table.tiles[t];
    Outcome &outcome = outcomes[t];
    outcome.fracture_energy = 0;
    outcome.tally = EnergyVirial();
    outcome.broken.clear();
    if (tile.groups == 0) return;
    const Period *wrapping = tile.wraps ? &period : nullptr;
    evaluate(tile, x, wrapping, desks[thread], outcome);
    if (tally.any()) outcome.tally = tally_tile(tile, wrapping, tally, desks[thread]);
  });

  broken.clear();
  double fracture_energy = 0;
  for (const Outcome &outcome : outcomes) {
    fracture_energy += outcome.fracture_energy;
    broken.insert(broken.end(), outcome.broken.begin(), outcome.broken.end());
    tally.add_to_totals(outcome.tally);
  }
  return fracture_energy;
}
