// SPDX-License-Identifier: GPL-2.0-only

#include "fix_nve_peridem.h"

#include "fix_peridem_state.h"
#include "peridem_io_arguments.h"
#include "peridem_step_backend.h"
#include "peridem_step_motion_kernel.h"
#include "peridem_util_compat.h"

using namespace LAMMPS_NS;
using namespace FixConst;
using namespace PeriDEM;

static Movers movers(const Atom *atom)
{
  return {flat(atom->x), flat(atom->v), flat(atom->f), atom->rmass, atom->nlocal};
}

FixNVEPeridem::FixNVEPeridem(LAMMPS *lammps, int narg, char **arg) :
    FixNVE(lammps, narg, arg), all_nodes(false), backend(nullptr), waiting(0)
{
  Arguments(error, "fix nve/peridem", narg, arg, 3).expect_end();
}

int FixNVEPeridem::setmask()
{
  return FixNVE::setmask() | POST_RUN;
}

void FixNVEPeridem::init()
{
  FixNVE::init();
  all_nodes = igroup == 0 && atom->rmass_flag;
  backend = nullptr;
  waiting = 0;
}

// The package's own fixes call Backend::fetch_atoms() before they look.
void FixNVEPeridem::setup(int)
{
  const FixPeridemState *state = FixPeridemState::find(lmp);
  backend = nullptr;
  watchers.clear();
  if (!all_nodes || !state || lmp->kokkos || state->sample->replaying) return;
  for (int k = 0; k < modify->nfix; ++k) {
    const Fix *fix = modify->fix[k];
    if (fix == this || fix == state || is_among(fix, {"^peridem/"})) continue;
    if (modify->fmask[k] & (INITIAL_INTEGRATE | FINAL_INTEGRATE)) return;
    if (modify->fmask[k] & END_OF_STEP) watchers.push_back(fix);
  }
  backend = state->backend.get();
  backend->late_kick = this;
}

void FixNVEPeridem::initial_integrate(int vflag)
{
  if (!all_nodes) return FixNVE::initial_integrate(vflag);
  kick_and_move(movers(atom), waiting, dtf, dtv);
  waiting = 0;
}

bool FixNVEPeridem::will_wait() const
{
  const bigint step = update->ntimestep;
  return backend && step != output->next && step != update->laststep &&
      std::none_of(watchers.begin(), watchers.end(), [step](const Fix *fix) {
           return step % fix->nevery == 0;
         });
}

void FixNVEPeridem::final_integrate()
{
  if (!all_nodes) return FixNVE::final_integrate();
  if (will_wait())
    waiting = dtf;
  else
    kick(movers(atom), dtf);
}

void FixNVEPeridem::catch_up()
{
  if (waiting == 0) return;
  backend->hold_velocities();
  kick(movers(atom), waiting);
  waiting = 0;
}

// Fix halt and timer timeout end a run early.
void FixNVEPeridem::post_run()
{
  catch_up();
}
