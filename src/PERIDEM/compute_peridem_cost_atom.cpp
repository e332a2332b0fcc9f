// SPDX-License-Identifier: GPL-2.0-only

#include "compute_peridem_cost_atom.h"

#include "atom.h"
#include "fix_peridem_state.h"
#include "peridem_io_arguments.h"
#include "peridem_sample.h"
#include "update.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

ComputePeridemCostAtom::ComputePeridemCostAtom(LAMMPS *lammps, int narg, char **arg) :
    Compute(lammps, narg, arg), per_bond(0.03), per_contact(0.8)
{
  Arguments args(error, "compute peridem/cost/atom", narg, arg, 3);
  while (args.more()) {
    const std::string key = args.keyword();
    if (key != "bond" && key != "contact") args.unknown_keyword("bond or contact");
    args.only_once();
    (key == "bond" ? per_bond : per_contact) = args.non_negative();
  }
  peratom_flag = 1;
  size_peratom_cols = 0;
}

// Fix balance refuses a weight of 0, so atoms outside the group cost 1.
void ComputePeridemCostAtom::compute_peratom()
{
  invoked_peratom = update->ntimestep;
  const Sample &sample = FixPeridemState::sample_for(lmp, style);
  cost.assign(atom->nmax, 1);
  vector_atom = cost.data();
  for (int i = 0; i < atom->nlocal; ++i)
    if (atom->mask[i] & groupbit)
      cost[i] += per_bond * sample.bonds.intact(i) + per_contact * sample.nodes[i].touching;
}
