// SPDX-License-Identifier: GPL-2.0-only

#include "compute_peridem_fragment_atom.h"

#include "peridem_io_arguments.h"
#include "peridem_measure_fragments.h"
#include "peridem_sample.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

ComputePeridemFragmentAtom::ComputePeridemFragmentAtom(LAMMPS *lammps, int narg, char **arg) :
    ComputePeridem(lammps, narg, arg)
{
  Arguments(error, "compute peridem/fragment/atom", narg, arg, 3).expect_end();
  peratom_flag = 1;
  size_peratom_cols = 0;
}

void ComputePeridemFragmentAtom::compute_peratom()
{
  const Sample &sample = known_sample();
  const Fragments fragments = find_fragments(lmp, sample.nodes, sample.bonds);
  publish_per_atom(0, [&fragments](int i, double *label) {
    *label = fragments.label[i];
  });
}
