// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_bond_loop.h"

#include "atom.h"
#include "neighbor.h"
#include "peridem_bond_state_kernel.h"
#include "peridem_util_tuning.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

double BondLoop::break_bonds(BondTile &tile, const std::vector<Failure> &failures, Ends &ends) const
{
  double energy = 0;
  for (auto failure = failures.rbegin(); failure != failures.rend(); ++failure) {
    // The bond's energy at its limit. The overshoot within the step did no work.
    const int entry = failure->entry;
    const double stretch = (failure->crushed ? tile.shortest[entry] : tile.upper_limit(entry)) - 1;
    const int slots[2] = {tile.lower_slot(entry), tile.higher_slot(entry)};
    double stored = tile.weight[entry] * bond_strain_energy(stretch, tile.inverse(entry)) / 2;
    if (solid) stored *= solid->scale[tile.index[slots[0]]] + solid->scale[tile.index[slots[1]]];

    for (int end = 0; end < 2; ++end) {
      if (!tile.member[slots[end]]) continue;
      const int i = tile.index[slots[end]];
      ++nodes[i].broken;
      ends.emplace_back(i, tile.index[slots[1 - end]]);
      energy += stored / 2;
      if (solid) solid->lost[i] += tile.weight[entry] * stretch / tile.inverse(entry);
    }
    tile.erase(entry);
  }
  tile.tidy();
  return energy;
}

// Calls visit(this rank's share, node, partner, the offset to that, the force on the node, the energy).
// Bonds alone are the state-based solid with a scale of 1 and no swelling.
template <class Visit> void BondLoop::for_each_bond(Visit visit) const
{
  fetch_swellings();
  const Period period = nodes.period();
  const double *x = flat(atom->x);
  for (const BondTile &tile : table.tiles)
    tile.for_each_bond([&](int s, int other, int entry) {
      const int i = tile.index[s], j = tile.index[other];
      const Vec3 to = period.nearest(row(x, j) - row(x, i));
      const double distance = std::sqrt(bond_distance_squared(to.x, to.y, to.z, BOND_TINY));
      const double inverse = tile.inverse(entry), weight = tile.weight[entry];
      const double scale = solid ? solid->scale[i] + solid->scale[j] : 1;
      const double swelling = solid ? solid->swelling[i] + solid->swelling[j] : 0;
      visit((tile.member[s] + tile.member[other]) / 2.0, i, j, to,
            weight * state_pull(scale, swelling, inverse, 1 / distance) * to,
            weight * state_energy(scale, swelling, distance * inverse - 1, inverse) / 2);
    });
}

void BondLoop::add_box_load(BoxLoad &load) const
{
  for_each_bond([&load](double share, int i, int j, const Vec3 &to, const Vec3 &pull, double) {
    load.add_pair(share, i, j, -1 * to, pull);
  });
}

double BondLoop::stored_energy() const
{
  double total = 0;
  for_each_bond([&total](double share, int, int, const Vec3 &, const Vec3 &, double energy) {
    total += share * energy;
  });
  return total;
}

namespace {

/// The bond loop on a CPU: the SIMD kernel, with a tile for each task.
class HostBondLoop : public BondLoop {
 public:
  HostBondLoop(LAMMPS *lammps, Nodes &known, BondTable &bonds, const BondModel &model,
               const Threads &team) :
      BondLoop(lammps, known, bonds, model),
      threads(team), workspaces(team.count())
  {
  }

  double run(const Tally &tally) override;

 private:
  /// What one thread works with. Most of the memory is never touched.
  struct Workspace {
    Workspace();
    int *room_for_failures(std::size_t count);
    /// The forces of slots that no tile has used yet.
    void clear_up_to(int slots);

    TileSpace *space;
    std::vector<Failure> failures;
    std::vector<EnergyVirial> by_slot;

   private:
    std::unique_ptr<char[]> storage;
    std::unique_ptr<int[]> entries;
    std::size_t room = 0;
    int cleared = 0;
  };

  /// Kept for each tile, so that the totals do not depend on the threads.
  struct Outcome {
    double fracture_energy;
    EnergyVirial tally;
    Ends broken;
  };

  const Threads &threads;
  std::vector<Workspace> workspaces;
  std::vector<Outcome> outcomes;
  std::vector<Vec3> owner_positions;

  const double *positions(const Period &period);
  void evaluate(BondTile &tile, const double *x, const Period *period, Workspace &work,
                Outcome &outcome) const;
  void unload_swellings(const BondTile &tile, TileSpace &space) const;
  void add_state_forces(const BondTile &tile, const double *x, const Period *period,
                        TileSpace &space) const;
  EnergyVirial tally_tile(const BondTile &tile, const Period *period, const Tally &tally,
                          Workspace &work) const;
};

}    // namespace

HostBondLoop::Workspace::Workspace()
{
  constexpr std::size_t CACHE_LINE = 64;
  std::size_t size = sizeof(TileSpace) + CACHE_LINE;
  storage.reset(new char[size]);
  void *start = storage.get();
  space = new (std::align(CACHE_LINE, sizeof(TileSpace), start, size)) TileSpace;
  for (int s = MOST_SLOTS; s < MOST_SLOTS + GROUP; ++s)
    space->position[s] = space->from_lower[s] = space->state[s] = Point();
}

int *HostBondLoop::Workspace::room_for_failures(std::size_t count)
{
  if (count > room) {
    room = 2 * count;
    entries.reset(new int[room]);
  }
  return entries.get();
}

void HostBondLoop::Workspace::clear_up_to(int slots)
{
  for (; cleared < slots; ++cleared)
    space->from_lower[cleared] = space->from_higher[cleared] = Point();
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

void HostBondLoop::unload_swellings(const BondTile &tile, TileSpace &space) const
{
  for (int s = 0; s < tile.slots(); ++s) {
    double &lower = space.from_lower[s].value.x, &higher = space.from_higher[s].value.x;
    const int i = tile.index[s];
    if (tile.member[s]) solid->swelling[i] = solid->modulus[i] * (lower + higher);
    lower = higher = 0;
  }
}

void HostBondLoop::add_state_forces(const BondTile &tile, const double *x, const Period *period,
                                    TileSpace &space) const
{
  double *f = flat(atom->f);
  load_positions(x, f, tile.index.data(), tile.slots(), space);
  for (int s = 0; s < tile.slots(); ++s)
    space.state[s] = {{solid->scale[tile.index[s]], solid->swelling[tile.index[s]], 0}, 0};
  sum_state_forces(tile, period, space);
  unload_forces(f, tile.index.data(), tile.member.data(), tile.slots(), space);
}

// The pass that breaks bonds. The state-based solid's forces need another.
void HostBondLoop::evaluate(BondTile &tile, const double *x, const Period *period, Workspace &work,
                            Outcome &outcome) const
{
  TileSpace &space = *work.space;
  double *f = flat(atom->f);
  load_positions(x, f, tile.index.data(), tile.slots(), space);
  int *entries = work.room_for_failures(tile.partner.size());
  const int failed = (solid ? sum_extensions : sum_bonds)(tile, period, space, entries);
  if (solid)
    unload_swellings(tile, space);
  else
    unload_forces(f, tile.index.data(), tile.member.data(), tile.slots(), space);
  if (failed == 0) return;

  work.failures.clear();
  for (const int *entry = entries; entry < entries + failed; ++entry) {
    const Vec3 offset = space.position[tile.higher_slot(*entry)].value -
        space.position[tile.lower_slot(*entry)].value;
    const double ratio = norm(period ? period->nearest(offset) : offset) * tile.inverse(*entry);
    work.failures.push_back(
        {*entry, ratio - tile.shortest[*entry] < tile.upper_limit(*entry) - ratio});
  }
  outcome.fracture_energy = break_bonds(tile, work.failures, outcome.broken);
}

// The workspace still has the tile's positions.
EnergyVirial HostBondLoop::tally_tile(const BondTile &tile, const Period *period,
                                      const Tally &tally, Workspace &work) const
{
  for (int s = 0; s < tile.slots(); ++s) work.space->position[s].share = tile.member[s] ? 0.5 : 0;
  const bool states = solid != nullptr;
  if (!tally.by_atom())
    return tally_bonds(tile, period, *work.space, states, tally.virial, nullptr);

  work.by_slot.assign(tile.slots(), EnergyVirial());
  const EnergyVirial total =
      tally_bonds(tile, period, *work.space, states, true, work.by_slot.data());
  for (int s = 0; s < tile.slots(); ++s)
    if (tile.member[s]) tally.add_half_to_atom(tile.index[s], work.by_slot[s]);
  return total;
}

double HostBondLoop::run(const Tally &tally)
{
  const Period period = nodes.period();
  const double *x = positions(period);
  if (neighbor->ago == 0 && period.any()) table.find_wrapping(x, period);

  outcomes.resize(table.tiles.size());
  for (Outcome &outcome : outcomes) {
    outcome.fracture_energy = 0;
    outcome.tally = EnergyVirial();
    outcome.broken.clear();
  }
  const auto pass = [&](bool first, bool last) {
    threads.run(table.tiles.size(), [&](int t, int thread) {
      BondTile &tile = table.tiles[t];
      if (tile.groups == 0) return;
      Workspace &work = workspaces[thread];
      const Period *wrapping = tile.wraps ? &period : nullptr;
      work.clear_up_to(tile.slots());
      if (first)
        evaluate(tile, x, wrapping, work, outcomes[t]);
      else
        add_state_forces(tile, x, wrapping, *work.space);
      if (last && tally.any()) outcomes[t].tally = tally_tile(tile, wrapping, tally, work);
    });
  };
  pass(true, !solid);
  if (solid) {
    nodes.share(solid->swelling);
    pass(false, true);
  }

  Ends &broken = table.just_broken;
  broken.clear();
  double fracture_energy = 0;
  for (const Outcome &outcome : outcomes) {
    fracture_energy += outcome.fracture_energy;
    broken.insert(broken.end(), outcome.broken.begin(), outcome.broken.end());
    tally.add_to_totals(outcome.tally);
  }
  return fracture_energy + (solid ? solid->release() : 0);
}

std::unique_ptr<BondLoop> PeriDEM::host_bond_loop(LAMMPS *lmp, Nodes &nodes, BondTable &table,
                                                  const BondModel &model, const Threads &threads)
{
  return std::unique_ptr<BondLoop>(new HostBondLoop(lmp, nodes, table, model, threads));
}
