// SPDX-License-Identifier: GPL-2.0-only

#include "compute_peridem_bonds.h"

#include "atom.h"
#include "peridem_io_arguments.h"
#include "peridem_sample.h"
#include "update.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

ComputePeridemBonds::ComputePeridemBonds(LAMMPS *lammps, int narg, char **arg) :
    ComputePeridem(lammps, narg, arg), counts()
{
  Arguments(error, "compute peridem/bonds", narg, arg, 3).expect_end();
  vector_flag = 1;
  size_vector = 3;
  extvector = 0;    // counts, which thermo must not divide by the number of atoms
  vector = counts;
}

void ComputePeridemBonds::compute_vector()
{
  invoked_vector = update->ntimestep;
  const Sample &sample = known_sample();
  bigint ends[3] = {0, 0, 0}, totals[3];
  for (int i = 0; i < atom->nlocal; ++i) {
    if (!(atom->mask[i] & groupbit)) continue;
    ends[0] += sample.bonds.intact(i);
    ends[1] += sample.nodes.broken[i];
    ends[2] += sample.nodes.cut[i];
  }
  MPI_Allreduce(ends, totals, 3, MPI_LMP_BIGINT, MPI_SUM, world);
  for (int k = 0; k < 3; ++k) counts[k] = totals[k] / 2.0;
}
