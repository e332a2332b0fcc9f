// SPDX-License-Identifier: GPL-2.0-only

#include "fix_peridem_timestep.h"

#include "atom_masks.h"
#include "error.h"
#include "fix_peridem_state.h"
#include "force.h"
#include "modify.h"
#include "pair.h"
#include "peridem_arguments.h"
#include "peridem_collective.h"
#include "peridem_compat.h"
#include "update.h"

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

FixPeridemTimestep::FixPeridemTimestep(LAMMPS *lammps, int narg, char **arg) :
    Fix(lammps, narg, arg), safety(0), stable(0), warned(false)
{
  Arguments args(error, "fix peridem/timestep", narg, arg, 3);
  if (!args.more()) args.fail("it needs a safety factor");
  safety = args.positive();
  args.expect_end();

  scalar_flag = 1;
  global_freq = 1;
  extscalar = 0;
  datamask_read = datamask_modify = EMPTY_MASK;
}

void FixPeridemTimestep::post_constructor()
{
  FixPeridemState::require(lmp);
}

int FixPeridemTimestep::setmask()
{
  return FixConst::POST_NEIGHBOR;
}

void FixPeridemTimestep::init()
{
  warned = false;
}

void FixPeridemTimestep::post_neighbor()
{
  pace_pours(update->dt);
}

double FixPeridemTimestep::compute_scalar()
{
  return stable;
}

// A fix that cannot follow a change now, or null.
const Fix *FixPeridemTimestep::holder() const
{
  for (const Fix *fix : fixes_of_class<Fix>(modify))
    if (is_among(fix, HOLDING) || (is_among(fix, DEFORMING) && !update->setupflag) ||
        (is_among(fix, MOVING) && has_moved(lmp, fix)))
      return fix;
  return nullptr;
}

void FixPeridemTimestep::change_to(double step)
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
void FixPeridemTimestep::pace_pours(double step_before)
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

void FixPeridemTimestep::set_step(double stable_step)
{
  if (std::isinf(stable_step) && atom->natoms > 0)
    error->all(FLERR, "Fix peridem/timestep finds no bonds, contacts or walls to set a step from");
  const double before = update->dt, wanted = atom->natoms > 0 ? safety * stable_step : before;
  stable = atom->natoms > 0 ? stable_step : 0;

  const Fix *fix = wanted == before ? nullptr : holder();
  if (!fix && wanted != before) change_to(wanted);
  pace_pours(before);
  if (!fix || std::fabs(before / wanted - 1) < 0.01) return;

  const std::string message = fmt::format(
      "Fix peridem/timestep cannot change the time step from {:.6g} to {:.6g}, because fix {} {} "
      "would go on with the old one. ",
      before, wanted, fix->id, fix->style);
  const char *cure = update->setupflag
      ? "Give that fix after a run 0, with all walls and coefficients in place"
      : "Set a step with the timestep command that suits the nodes to come";
  if (before > larger(wanted, stable)) error->all(FLERR, message + cure);
  if (!warned && comm->me == 0) error->warning(FLERR, message + cure);
  warned = true;
}
