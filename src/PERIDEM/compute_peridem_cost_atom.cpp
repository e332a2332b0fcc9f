// SPDX-License-Identifier: GPL-2.0-only

#include "compute_peridem_cost_atom.h"

#include "peridem_io_arguments.h"
#include "peridem_sample.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

ComputePeridemCostAtom::ComputePeridemCostAtom(LAMMPS *lammps, int narg, char **arg) :
    ComputePeridem(lammps, narg, arg), per_bond(0.03), per_contact(0.8)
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
  const Sample &sample = known_sample();
  publish_per_atom(1, [&](int i, double *cost) {
    *cost += per_bond * sample.bonds.intact(i) + per_contact * sample.nodes.recent_contacts[i];
  });
}
