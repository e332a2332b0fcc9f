// SPDX-License-Identifier: GPL-2.0-only

#include "compute_peridem_grain.h"

#include "atom.h"
#include "domain.h"
#include "error.h"
#include "fix_peridem_state.h"
#include "fix_wall_peridem.h"
#include "pair_peridem_contact.h"
#include "peridem_arguments.h"
#include "peridem_compat.h"
#include "peridem_fragments.h"
#include "peridem_grading.h"
#include "peridem_sample.h"
#include "peridem_wall_loop.h"
#include "update.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

constexpr int COLUMNS = 15;

/// Each rank has a part of these.
struct Sums {
  double fragments, largest, partners;
  double virial[6];
};

void add_virials(const LAMMPS *lmp, const Grains &grains, std::vector<Sums> &sums)
{
  const auto add = [&](int i, const double *virial) {
    Sums &grain = sums[grains.of(i)];
    for (int k = 0; k < 6; ++k) grain.virial[k] += virial[k];
  };
  for (const Pair *pair : pairs_of_class<Pair>(lmp->force))
    for (int i = 0; pair->compute_flag && i < lmp->atom->nlocal; ++i) add(i, pair->vatom[i]);
  for (const FixWallPeridem *fix : fixes_of_class<FixWallPeridem>(lmp->modify))
    if (fix->loop)
      fix->loop->for_each_contact([&add](const WallContact &contact) {
        add(contact.node, virial_of(contact).sum + EnergyVirial::XX);
      });
}

}    // namespace

ComputePeridemGrain::ComputePeridemGrain(LAMMPS *lammps, int narg, char **arg) :
    ComputePeridem(lammps, narg, arg)
{
  Arguments(error, "compute peridem/grain", narg, arg, 3).expect_end();
  array_flag = size_array_rows_variable = 1;
  size_array_rows = 0;
  size_array_cols = COLUMNS;
  extarray = 0;
  pressatomflag = timeflag = 1;
}

void ComputePeridemGrain::compute_array()
{
  invoked_array = update->ntimestep;
  const Sample &sample = FixPeridemState::sample_for(lmp, style);
  sample.require_forces(style);
  if (update->vflag_atom != invoked_array)
    error->all(FLERR,
               "Compute peridem/grain is used on a step on which the per-atom virial was not "
               "tallied: put run 0 before it");

  const Grains grains(lmp, sample.nodes, groupbit);
  std::vector<Sums> sums(grains.size() + 1, Sums());
  for (const Fragment &each : find_fragments(lmp, sample.nodes, sample.bonds, grains).here) {
    ++sums[each.grain].fragments;
    sums[each.grain].largest = larger(sums[each.grain].largest, each.mass);
  }
  for (const GrainContact &contact : PairPeridemContact::grain_contacts(lmp, grains)) {
    ++sums[contact.a].partners;
    ++sums[contact.b].partners;
  }
  add_virials(lmp, grains, sums);
  sum_in_place(&sums[0].fragments, sums.size() * sizeof(Sums) / sizeof(double), world);

  std::vector<double> table;
  for (int g = 0; g < grains.size(); ++g) {
    const Grains::Grain &grain = grains[g];
    if (!grain.chosen) continue;
    const Sums &sum = sums[g];
    table.insert(
        table.end(),
        {double(grain.id), sum.fragments, sum.fragments == 1 ? 1 : sum.largest / grain.mass,
         sum.partners,
         (sum.virial[0] + sum.virial[1] + sum.virial[2]) / grain.volume / domain->dimension});
    for (double component : sum.virial) table.push_back(component / grain.volume);
    table.insert(
        table.end(),
        {grain.centre.x, grain.centre.y, grain.centre.z, equivalent_diameter(grain.volume)});
  }
  publish(table);
}
