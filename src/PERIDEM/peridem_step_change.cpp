// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_step_change.h"

#include "error.h"
#include "peridem_io_formulas.h"
#include "peridem_step_wiggle.h"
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
const Patterns HOLDING = {"^flow/gauss", "^hyper/",     "^ilves",    "^langevin/spin",  "^lb/",
                          "^msst",       "^nonaffine",  "^nve/dotc", "^nve/spin",       "^pimd",
                          "^plumed",     "^qbmsst",     "^qtb",      "^press/langevin", "^rigid/np",
                          "^rigid/nvt",  "^smd$",       "^srd",      "^surface/global", "^wall/srd",
                          "^wall/body",  "^wall/piston"};
// These spread a change from a start to a stop value over the steps of the run command.
const Patterns RAMPING = {"^bocs", "^ffl",    "^gld",      "^gle",   "^langevin", "^np[ht]",
                          "^nvt",  "^press/", "^restrain", "^temp/", "^tgn",      "^tmd"};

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

void StepChange::prepare(bool adapting, bool timed)
{
  with_deadline = timed;
  checked = adapting;
  if (adapting && update->whichflag != 0) refuse_to_adapt();
}

void StepChange::refuse_to_adapt() const
{
  Holder found = holder(false);
  const std::string product = variable_with_steps_times_dt(lmp);
  if (!found && !product.empty())
    found = {"variable " + product,
             "It takes a number of steps times dt for a time: write time instead"};
  if (found)
    error->all(FLERR,
               "Keyword adapt of fix peridem/timestep changes the time step during a run, which "
               "{} cannot follow. {}",
               found.name, found.cure.empty() ? "Leave adapt out" : found.cure);
  for (const Fix *fix : fixes_of_class<Fix>(modify))
    if (with_deadline && is_among(fix, RAMPING) && comm->me == 0)
      error->warning(
          FLERR,
          "With the keywords adapt and until, the number of steps is not known ahead, so fix "
          "{} {} does not reach a stop value that differs from its start value",
          fix->id, fix->style);
}

StepChange::Holder StepChange::to(double step)
{
  const double before = update->dt;
  Holder found = step == before || checked ? Holder() : holder(update->setupflag);
  if (!found && step != before) change_to(step);
  pace_pours(before);
  return found;
}

void StepChange::follow_length()
{
  for (Fix *fix : fixes_of_class<Fix>(modify))
    if (is_among(fix, DEFORMING)) fix->init();
  if (domain->deform_vremap) comm->forward_comm();
}

void StepChange::follow_pours()
{
  pace_pours(update->dt);
}

// Under adapt, fix move is going to have moved.
StepChange::Holder StepChange::holder(bool in_setup) const
{
  for (const Fix *fix : fixes_of_class<Fix>(modify)) {
    const std::string name = fmt::format("fix {} {}", fix->id, fix->style);
    if (is_among(fix, HOLDING) || (is_among(fix, DEFORMING) && !in_setup) ||
        (is_among(fix, MOVING) && (checked || has_moved(lmp, fix))))
      return {name, ""};
    const bigint start = start_of_wiggle(*fix);
    if (start >= 0 && (!in_setup || start < update->ntimestep))
      return {
          name,
          "Its keyword wiggle counts steps: use fix wall/peridem, or fix wall/gran/region with a "
          "region that moves, and a variable such as A*(1-cos(2*PI*time/PERIOD))"};
  }
  return in_setup && update->ntimestep == update->beginstep ? Holder() : counting_variable();
}

StepChange::Holder StepChange::counting_variable() const
{
  const struct {
    const char *function, *formula;
    bool matters;
  } counters[] = {{"vdisplace", "X+V*(time-START)", true},
                  {"swiggle", "X+A*sin(2*PI*(time-START)/PERIOD)", true},
                  {"cwiggle", "X+A*(1-cos(2*PI*(time-START)/PERIOD))", true},
                  {"ramp", "X+(Y-X)*(time-START)/DURATION", with_deadline}};
  for (const auto &each : counters) {
    const std::string variable = each.matters ? variable_that_calls(lmp, each.function) : "";
    if (!variable.empty())
      return {
          "variable " + variable,
          fmt::format("Its function {}() counts steps: write {} instead, or delete the variable",
                      each.function, each.formula)};
  }
  return {};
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
