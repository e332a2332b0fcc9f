// SPDX-License-Identifier: GPL-2.0-only

#include "compute_peridem_damage_atom.h"

#include "atom.h"
#include "fix_peridem_state.h"
#include "peridem_io_arguments.h"
#include "peridem_sample.h"
#include "update.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

ComputePeridemDamageAtom::ComputePeridemDamageAtom(LAMMPS *lammps, int narg, char **arg) :
    Compute(lammps, narg, arg)
{
  Arguments(error, "compute peridem/damage/atom", narg, arg, 3).expect_end();
  peratom_flag = 1;
  size_peratom_cols = 0;
}

void ComputePeridemDamageAtom::compute_peratom()
{
  invoked_peratom = update->ntimestep;
  const Sample &sample = FixPeridemState::sample_for(lmp, style);
  damage.assign(atom->nmax, 0);
  vector_atom = damage.data();
  for (int i = 0; i < atom->nlocal; ++i) {
    const int broken = sample.nodes[i].broken;
    if (broken > 0 && (atom->mask[i] & groupbit))
      damage[i] = double(broken) / (broken + sample.bonds.intact(i));
  }
}

double ComputePeridemDamageAtom::memory_usage()
{
  return double(damage.size()) * sizeof(double);
}
