// SPDX-License-Identifier: GPL-2.0-only

#include "compute_peridem_energy.h"

#include "error.h"
#include "fix_wall_peridem.h"
#include "pair_peridem.h"
#include "peridem_io_arguments.h"
#include "peridem_sample.h"
#include "peridem_util_compat.h"
#include "update.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

ComputePeridemEnergy::ComputePeridemEnergy(LAMMPS *lammps, int narg, char **arg) :
    ComputePeridem(lammps, narg, arg), energies()
{
  const Arguments args(error, "compute peridem/energy", narg, arg, 3);
  args.expect_end();
  if (igroup != 0) args.fail("it must use group all");
  vector_flag = 1;
  size_vector = COUNT;
  extvector = 1;
  peflag = timeflag = 1;
  vector = energies;
}

void ComputePeridemEnergy::compute_vector()
{
  invoked_vector = update->ntimestep;
  if (update->eflag_global != invoked_vector)
    error->all(FLERR, "Compute peridem/energy is used on a step on which energy was not tallied");
  add_up();
}

void ComputePeridemEnergy::add_up()
{
  const bool tallied = update->eflag_global == update->ntimestep;
  const Ledger &ledger = known_sample().ledger;
  energies[BOND] = energies[CONTACT] = energies[WALL] = 0;
  for (const PairPeridem *pair : pairs_of_class<PairPeridem>(force))
    energies[pair->kind() == Interaction::BONDS ? BOND : CONTACT] =
        tallied || !pair->compute_flag ? pair->eng_vdwl : pair->stored_energy();
  energies[FRACTURE] = ledger.fracture;
  energies[FRICTION] = ledger.friction;
  energies[DAMPING] = ledger.damping;
  energies[WALL_WORK] = ledger.wall_work;
  energies[BOX_WORK] = ledger.box_work;
  sum_in_place(energies, COUNT, world);
  for (FixWallPeridem *fix : fixes_of_class<FixWallPeridem>(modify))
    energies[WALL] += fix->compute_scalar();
}
