// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_step_deadline.h"

#include "error.h"
#include "modify.h"
#include "output.h"
#include "peridem_sample_nodes.h"
#include "peridem_util_compat.h"
#include "timer.h"
#include "update.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

// The margin keeps the rounding of the time from adding a step.
double Deadline::steps_left() const
{
  return larger(0, std::ceil((time - simulated_time(update)) / update->dt - 1e-6));
}

bool Deadline::shorten_run()
{
  if (update->setupflag)
    own_span = update->beginstep == update->firststep && update->endstep == update->laststep;
  if (!own_span || steps_left() == 0) return false;
  const bigint before = update->endstep;
  update->endstep =
      update->ntimestep + bigint(smaller(steps_left(), update->laststep - update->ntimestep));
  return update->endstep != before;
}

void Deadline::refuse_further_steps() const
{
  error->all(
      FLERR,
      "The run cannot go on at the time {:.8g}, since the keyword until has ended it at {:.8g}: "
      "give fix peridem/timestep again, with a later time or none",
      simulated_time(update), time);
}

void Deadline::before_run()
{
  if (steps_left() == 0 && update->nsteps > 0) refuse_further_steps();
  look_ahead();
}

// The output may need energies, which are tallied only for the steps that computes know of.
void Deadline::look_ahead()
{
  overdue = steps_left() == 0;
  last_step = steps_left() <= 1 ? update->ntimestep + 1 : -1;
  if (last_step >= 0) modify->addstep_compute_all(last_step);
}

bool Deadline::enforce()
{
  // A run without a set-up comes here first.
  if (overdue && update->ntimestep == update->firststep + 1) refuse_further_steps();
  if (update->ntimestep != last_step) return false;
  stopped = true;
  timer->force_timeout();
  update->laststep = output->next = output->next_thermo = last_step;
  for (int k = 0; k < output->ndump; ++k) output->next_dump_any = output->next_dump[k] = last_step;
  return true;
}

// Only a time-out that lasts ends `run ... every`, and LAMMPS calls no fix between its last part and the
// next run.
void Deadline::after_run()
{
  if (!stopped || !runs_in_parts(*input)) return release();
  if (comm->me == 0)
    utils::logmesg(lmp,
                   "PERIDEM: the keyword until has ended a run with the keyword every. LAMMPS "
                   "skips all further runs "
                   "until fix peridem/timestep is given again or removed\n");
}

void Deadline::release()
{
  if (stopped) timer->reset_timeout();
  stopped = false;
}
