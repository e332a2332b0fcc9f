// SPDX-License-Identifier: GPL-2.0-only

#include "compute_peridem_fragment_atom.h"

#include "atom.h"
#include "fix_peridem_state.h"
#include "peridem_io_arguments.h"
#include "peridem_measure_fragments.h"
#include "peridem_sample.h"
#include "update.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

ComputePeridemFragmentAtom::ComputePeridemFragmentAtom(LAMMPS *lammps, int narg, char **arg) :
    Compute(lammps, narg, arg)
{
  Arguments(error, "compute peridem/fragment/atom", narg, arg, 3).expect_end();
  peratom_flag = 1;
  size_peratom_cols = 0;
}

void ComputePeridemFragmentAtom::compute_peratom()
{
  invoked_peratom = update->ntimestep;
  const Sample &sample = FixPeridemState::sample_for(lmp, style);
  const Fragments fragments = find_fragments(lmp, sample.nodes, sample.bonds);
  labels.assign(atom->nmax, 0);
  vector_atom = labels.data();
  for (int i = 0; i < atom->nlocal; ++i)
    if (atom->mask[i] & groupbit) labels[i] = fragments.label[i];
}
