// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_bond_loop.h"

#include "comm.h"
#include "neighbor.h"
#include "peridem_bond_kernel.h"
#include "peridem_bond_stencil_kernel.h"
#include "update.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

/// The bond loop on a CPU: the SIMD kernel, with a tile for each task.
class HostBondLoop : public BondLoop {
 public:
  HostBondLoop(LAMMPS *lammps, Sample &sample, const Threads &team) :
      BondLoop(lammps, sample), threads(team)
  {
    for (int thread = 0; thread < team.count(); ++thread)
      kernels.emplace_back(sample.bond_model->law.number);
    stencil_kernels.resize(team.count());
  }

 protected:
  template <class Law> double evaluate(const Tally &tally);
  Failures sweep(const Losses &losses) override;

 private:
  /// Kept for each tile, so that the totals do not depend on the threads.
  struct Outcome {
    double fracture_energy;
    EnergyVirial tally;
    Failures failures;
    BondTable::Ends broken;
  };

  const Threads &threads;
  // One of each for every thread
  std::vector<BondKernel> kernels;
  std::vector<StencilKernel> stencil_kernels;
  std::vector<Outcome> outcomes;

  template <class Law>
  void run_pass(BondPass pass, const double *x, const Period &period, const Tally &tally);
  void run_stencil(int t, StencilKernel &kernel, const double *x, const Period &period,
                   const Tally &tally);
};

BondLoop::Failures HostBondLoop::sweep(const Losses &losses)
{
  const double *x = flat(atom->x);
  const Period period = nodes.period();
  Failures hinges;
  for (const auto &end : find_hinges(*atom, losses, table, model)) {
    const auto bond = table.find_bond(end.first, atom->tag[end.second]);
    hinges.push_back({bond.first, bond.second, Cause::HINGE,
                      norm(period.nearest(row(x, end.second) - row(x, end.first)))});
  }
  return hinges;
}

void HostBondLoop::run_stencil(int t, StencilKernel &kernel, const double *x, const Period &period,
                               const Tally &tally)
{
  const BondTile &tile = table.tiles[t];
  Outcome &outcome = outcomes[t];
  outcome.failures.clear();
  const bool in_full = tally.virial || tally.by_atom();
  double *stored = tally.energy && !in_full ? outcome.tally.sum + EnergyVirial::ENERGY : nullptr;
  for (int entry : kernel.add_forces(tile, period, x, flat(atom->f), stored))
    outcome.failures.push_back({t, entry, Cause::TORN, 0});
  if (!outcome.failures.empty())
    outcome.fracture_energy = break_bonds<Microelastic>(outcome.failures, outcome.broken);
  if (!in_full) return;

  for_each_force<Microelastic>(
      tile, x,
      [&](double share, int s, int other, const Vec3 &to, const Vec3 &pull, double energy) {
        const EnergyVirial both = EnergyVirial::of(energy, -1 * to, pull);
        outcome.tally.add(share, both);
        for (int end : {s, other})
          if (tally.by_atom() && tile.member[end]) tally.add_half_to_atom(tile.index[end], both);
      });
}

template <class Law>
void HostBondLoop::run_pass(BondPass pass, const double *x, const Period &period,
                            const Tally &tally)
{
  double *f = flat(atom->f);
  NodeValues *node_values = values();
  const bool forces = pass == BondPass::FORCES, in_setup = update->setupflag;
  threads.run(table.tiles.size(), [&](int t, int thread) {
    BondTile &tile = table.tiles[t];
    if (tile.work() == 0) return;
    if (tile.has_stencil()) return run_stencil(t, stencil_kernels[thread], x, period, tally);
    BondKernel &kernel = kernels[thread];
    kernel.load(tile, tile.wraps ? &period : nullptr, x, f, forces ? node_values : nullptr);
    const int failed = kernel.sum(pass);
    if (forces) kernel.add_forces(f);
    for (int s = 0; Law::HAS_SUMS && !forces && s < tile.slots(); ++s) {
      const double sum = kernel.take_sum(s);
      if (tile.member[s]) Law::take_sum(node_values[tile.index[s]], sum, in_setup);
    }

    Outcome &outcome = outcomes[t];
    outcome.failures.clear();
    for (int k = 0; k < failed; ++k) {
      const int entry = kernel.failure(k);
      const BondCoefficients bond = tile.bond(entry);
      const double ratio = kernel.distance(entry) * bond.inverse_length;
      const SlotPair slots = tile.slots_of(entry);
      const double longest =
          upper_limit<Law>(bond.longest, tile.index[slots[0]], tile.index[slots[1]]);
      outcome.failures.push_back(
          {t, entry, ratio - bond.shortest < longest - ratio ? Cause::CRUSHED : Cause::TORN, 0});
    }
    if (failed > 0) outcome.fracture_energy = break_bonds<Law>(outcome.failures, outcome.broken);
    if (forces && tally.any()) outcome.tally = kernel.tally(tally);
  });
}

template <class Law> double HostBondLoop::evaluate(const Tally &tally)
{
  const Period period = nodes.period();
  // On one rank every slot is an owned node.
  const double *x = period.any() && comm->nprocs > 1 ? &nodes.share_owner_positions()->x
                                                     : flat(atom->x);
  if (neighbor->ago == 0 && period.any())
    for (BondTile &tile : table.tiles) tile.follow_boundaries(x, period, neighbor->skin);

  outcomes.resize(table.tiles.size());
  for (Outcome &outcome : outcomes) {
    outcome.fracture_energy = 0;
    outcome.tally = EnergyVirial();
    outcome.broken.clear();
  }
  if (Law::HAS_SUMS) run_pass<Law>(BondPass::SUMS, x, period, tally);
  if (Law::HAS_VALUES) nodes.share(Ghosts::BEFORE_BOND_FORCES);
  run_pass<Law>(BondPass::FORCES, x, period, tally);

  BondTable::Ends &broken = table.just_broken;
  double fracture_energy = 0;
  for (const Outcome &outcome : outcomes) {
    fracture_energy += outcome.fracture_energy;
    broken.insert(broken.end(), outcome.broken.begin(), outcome.broken.end());
    tally.add_to_totals(outcome.tally);
  }
  return fracture_energy;
}

}    // namespace

std::unique_ptr<BondLoop> PeriDEM::host_bond_loop(LAMMPS *lmp, Sample &sample,
                                                  const Threads &threads)
{
  return make_bond_loop<HostBondLoop>(BondLaws(), lmp, sample, threads);
}
