// SPDX-License-Identifier: GPL-2.0-only

#include "compute_peridem_grain.h"

#include "atom.h"
#include "domain.h"
#include "error.h"
#include "fix_peridem_state.h"
#include "fix_wall_peridem.h"
#include "pair_peridem_contact.h"
#include "pair_peridem_pmb.h"
#include "peridem_arguments.h"
#include "peridem_fragments.h"
#include "peridem_grading.h"
#include "peridem_grain_contacts.h"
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

void add_virials(const Atom &atom, const FixPeridemState &state, const Grains &grains,
                 std::vector<Sums> &sums)
{
  const auto add = [&](int i, const double *virial) {
    Sums &grain = sums[grains.of(i)];
    for (int k = 0; k < 6; ++k) grain.virial[k] += virial[k];
  };
  const Pair *styles[] = {state.bond_style, state.contact_style};
  for (const Pair *pair : styles)
    for (int i = 0; pair && pair->compute_flag && i < atom.nlocal; ++i) add(i, pair->vatom[i]);
  for (const FixWallPeridem *fix : state.wall_fixes)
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
  const FixPeridemState &state = FixPeridemState::needed_by(lmp, style);
  state.require_forces(style);
  if (update->vflag_atom != invoked_array)
    error->all(FLERR,
               "Compute peridem/grain is used on a step on which the per-atom virial was not "
               "tallied: put run 0 before it");

  const Grains grains(lmp, state.nodes, groupbit);
  std::vector<Sums> sums(grains.size() + 1, Sums());
  for (const Fragment &each : find_fragments(lmp, state.nodes, state.table, grains).here) {
    ++sums[each.grain].fragments;
    sums[each.grain].largest = larger(sums[each.grain].largest, each.mass);
  }
  for (const GrainContact &contact : find_grain_contacts(lmp, state, grains)) {
    ++sums[contact.a].partners;
    ++sums[contact.b].partners;
  }
  add_virials(*atom, state, grains, sums);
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
