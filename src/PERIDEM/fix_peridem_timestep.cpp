// SPDX-License-Identifier: GPL-2.0-only

#include "fix_peridem_timestep.h"

#include "error.h"
#include "fix_peridem_state.h"
#include "force.h"
#include "modify.h"
#include "pair.h"
#include "peridem_arguments.h"
#include "peridem_compat.h"
#include "update.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

FixPeridemTimestep::FixPeridemTimestep(LAMMPS *lammps, int narg, char **arg) :
    Fix(lammps, narg, arg), safety(0), stable(0)
{
  Arguments args(error, "fix peridem/timestep", narg, arg, 3);
  if (!args.more()) args.fail("it needs a safety factor");
  safety = args.positive();
  args.expect_end();

  scalar_flag = 1;
  global_freq = 1;
  extscalar = 0;
}

void FixPeridemTimestep::post_constructor()
{
  FixPeridemState::require(lmp);
}

int FixPeridemTimestep::setmask()
{
  return 0;
}

double FixPeridemTimestep::compute_scalar()
{
  return stable;
}

void FixPeridemTimestep::set_step(double stable_step)
{
  if (std::isinf(stable_step))
    error->all(FLERR, "Fix peridem/timestep finds no bonds, contacts or walls to set a step from");
  stable = stable_step;
  if (update->dt == safety * stable) return;

  update->update_time();
  update->dt = safety * stable;
  update->dt_default = 0;
  if (force->pair) force->pair->reset_dt();
  for (int k = 0; k < modify->nfix; ++k) modify->fix[k]->reset_dt();
  reset_output_dt(output);
}
