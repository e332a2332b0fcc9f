// SPDX-License-Identifier: GPL-2.0-only

#include "compute_peridem_damage_atom.h"

#include "peridem_io_arguments.h"
#include "peridem_sample.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

ComputePeridemDamageAtom::ComputePeridemDamageAtom(LAMMPS *lammps, int narg, char **arg) :
    ComputePeridem(lammps, narg, arg)
{
  Arguments(error, "compute peridem/damage/atom", narg, arg, 3).expect_end();
  peratom_flag = 1;
  size_peratom_cols = 0;
}

void ComputePeridemDamageAtom::compute_peratom()
{
  const Sample &sample = known_sample();
  publish_per_atom(0, [&sample](int i, double *damage) {
    const int broken = sample.nodes.broken[i];
    if (broken > 0) *damage = double(broken) / (broken + sample.bonds.intact(i));
  });
}
