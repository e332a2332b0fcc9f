// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_step_deadline.h"

#include "error.h"
#include "modify.h"
#include "output.h"
#include "peridem_sample_nodes.h"
#include "timer.h"
#include "update.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

// The margin keeps the rounding of the time from adding a step.
double Deadline::steps_left() const
{
  return larger(0, std::ceil((time - simulated_time(update)) / update->dt - 1e-6));
}

void Deadline::before_run()
{
  if (steps_left() == 0 && update->nsteps > 0)
    error->all(FLERR,
               "The run starts at the time {:.8g}, and the keyword until has ended it at {:.8g}: "
               "give fix peridem/timestep again, with a later time or none",
               simulated_time(update), time);
  look_ahead();
}

// The output may need energies, which are tallied only for the steps that computes know of.
void Deadline::look_ahead()
{
  last_step = steps_left() <= 1 ? update->ntimestep + 1 : -1;
  if (last_step >= 0) modify->addstep_compute_all(last_step);
}

bool Deadline::enforce()
{
  if (update->ntimestep != last_step) return false;
  stopped = true;
  timer->force_timeout();
  update->laststep = output->next = output->next_thermo = last_step;
  for (int k = 0; k < output->ndump; ++k) output->next_dump_any = output->next_dump[k] = last_step;
  return true;
}

void Deadline::after_run()
{
  if (stopped) timer->reset_timeout();
  stopped = false;
}
