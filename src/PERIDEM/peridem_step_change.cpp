// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_step_change.h"

#include "peridem_util_collective.h"
#include "peridem_util_compat.h"
#include "peridem_util_math.h"

#include <algorithm>

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

// Most of LAMMPS's fixes take a new time step through reset_dt(). These are the others, in the versions
// from 2021 to 2026. The first read it in init(), which can be repeated before they have acted.
const Patterns DEFORMING = {"^deform"}, MOVING = {"^move$", "^move/", "^meso/move"};
const Patterns POURING = {"^pour"};
const Patterns HOLDING = {"^flow/gauss", "^hyper/",    "^ilves",    "^langevin/spin",  "^lb/",
                          "^msst",       "^nonaffine", "^nve/dotc", "^nve/spin",       "^pimd",
                          "^plumed",     "^qbmsst",    "^qtb",      "^press/langevin", "^rigid/np",
                          "^rigid/nvt",  "^smd$",      "^srd",      "^surface/global", "^wall/srd"};

/// Fix move puts an atom where it started, plus a velocity times the steps since, times the present step.
bool has_moved(const LAMMPS *lmp, const Fix *fix)
{
  const Atom *atom = lmp->atom;
  bool moved = false;
  for (int i = 0; i < atom->nlocal && !moved; ++i) {
    if (!(atom->mask[i] & fix->groupbit)) continue;
    double x[3];
    lmp->domain->unmap(atom->x[i], atom->image[i], x);
    moved = norm(row(x, 0) - row(fix->array_atom[i], 0)) > 1e-9 * atom->radius[i];
  }
  return anywhere(moved, lmp->world);
}

}    // namespace

const Fix *StepChange::to(double step)
{
  const double before = update->dt;
  const Fix *fix = step == before ? nullptr : holder();
  if (!fix && step != before) change_to(step);
  pace_pours(before);
  return fix;
}

void StepChange::follow_pours()
{
  pace_pours(update->dt);
}

const Fix *StepChange::holder_in_runs() const
{
  for (const Fix *fix : fixes_of_class<Fix>(modify))
    if (is_among(fix, HOLDING) || is_among(fix, DEFORMING) || is_among(fix, MOVING)) return fix;
  return nullptr;
}

const Fix *StepChange::holder() const
{
  for (const Fix *fix : fixes_of_class<Fix>(modify))
    if (is_among(fix, HOLDING) || (is_among(fix, DEFORMING) && !update->setupflag) ||
        (is_among(fix, MOVING) && has_moved(lmp, fix)))
      return fix;
  return nullptr;
}

void StepChange::change_to(double step)
{
  update->update_time();
  update->dt = step;
  update->dt_default = 0;
  if (force->pair) force->pair->reset_dt();
  for (Fix *fix : fixes_of_class<Fix>(modify)) {
    if (is_among(fix, DEFORMING) || is_among(fix, MOVING))
      fix->init();
    else if (!is_among(fix, POURING))
      fix->reset_dt();
  }
  reset_output_dt(output);
  if (domain->deform_vremap) comm->forward_comm();    // the ghosts' velocities hold the box's rate
}

// Fix pour waits until its last grains have fallen clear, which it has turned into a number of steps
// once and for all. So each wait is stretched to take the time that was meant.
void StepChange::pace_pours(double step_before)
{
  for (Fix *fix : fixes_of_class<Fix>(modify)) {
    if (!is_among(fix, POURING)) continue;
    Pace &pace = paces[serial_number(*fix)];
    const bool booked_anew = fix->next_reneighbor != pace.next;
    if (pace.step == 0) pace.step = step_before;
    const bigint wait = fix->next_reneighbor - update->ntimestep;
    if (wait > 1)
      fix->next_reneighbor = update->ntimestep +
          std::max(1LL,
                   std::llround(wait * ((booked_anew ? pace.step : step_before) / update->dt)));
    pace.next = fix->next_reneighbor;
  }
}
