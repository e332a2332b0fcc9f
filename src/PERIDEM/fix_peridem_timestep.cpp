// SPDX-License-Identifier: GPL-2.0-only

#include "fix_peridem_timestep.h"

#include "atom_masks.h"
#include "error.h"
#include "fix_peridem_state.h"
#include "group.h"
#include "peridem_io_arguments.h"
#include "peridem_sample_record.h"
#include "peridem_step_backend.h"
#include "peridem_step_change.h"
#include "peridem_step_deadline.h"
#include "peridem_step_mass_scaling.h"
#include "peridem_util_compat.h"

using namespace LAMMPS_NS;
using namespace FixConst;
using namespace PeriDEM;

FixPeridemTimestep::FixPeridemTimestep(LAMMPS *lammps, int narg, char **arg) :
    Fix(lammps, narg, arg), safety(0), stable(0), interval(0), scaled_share(0), added_mass(0),
    warned(false), state(nullptr), change(new StepChange(lammps))
{
  Arguments args(error, "fix peridem/timestep", narg, arg, 3);
  if (!args.more()) args.fail("it needs a safety factor");
  safety = args.positive();
  while (args.more()) {
    const std::string key = args.keyword();
    args.only_once();
    if (key == "adapt")
      interval = int(std::min<bigint>(args.positive_integer(), MAXSMALLINT));
    else if (key == "until")
      deadline.reset(new Deadline(lmp, args.positive()));
    else if (key == "mass")
      scaled_share = args.positive();
    else
      args.unknown_keyword("adapt, until or mass");
  }
  if (scaled_share >= 1) args.fail("keyword mass needs a share of the nodes below 1, such as 0.05");
  if (interval > 0 && safety > 1) args.fail("keyword adapt needs a safety factor of 1 or less");

  scalar_flag = vector_flag = 1;
  size_vector = 1;
  global_freq = 1;
  extscalar = 0;
  extvector = 1;
  restart_global = interval > 0 || scaled_share > 0;
  datamask_read = datamask_modify = EMPTY_MASK;
  kokkosable = 1;    // it fetches from a device what it reads
}

FixPeridemTimestep::~FixPeridemTimestep() = default;

void FixPeridemTimestep::post_constructor()
{
  FixPeridemState::require(lmp);
}

int FixPeridemTimestep::setmask()
{
  return POST_NEIGHBOR | (interval > 0 || deadline ? END_OF_STEP | POST_RUN : 0);
}

void FixPeridemTimestep::init()
{
  warned = false;
  state = FixPeridemState::find(lmp);
  if (!state)
    error->all(FLERR,
               "Fix peridem/timestep needs the internal fix PERIDEM_STATE, which has been deleted");
  if (interval > 0 && fixes_of_class<StepSetter>(modify).size() > 1)
    error->all(FLERR, "Fix peridem/timestep with keyword adapt must be the only one of its style");
  change->prepare(interval > 0, deadline != nullptr);
}

void FixPeridemTimestep::setup(int)
{
  if (deadline && !state->sample->replaying) deadline->before_run();
}

void FixPeridemTimestep::post_neighbor()
{
  change->follow_pours();
}

void FixPeridemTimestep::end_of_step()
{
  if (state->sample->replaying) return;
  if (interval > 0 && update->ntimestep % interval == 0 && atom->natoms > 0) renew();
  if (!deadline) return;
  if (deadline->enforce()) state->backend->fetch_atoms();
  deadline->look_ahead();
}

void FixPeridemTimestep::post_run()
{
  if (deadline) deadline->after_run();
}

double FixPeridemTimestep::steps_left() const
{
  return deadline ? deadline->steps_left() : HUGE_VAL;
}

// Crowds come and go between renewals. So the step falls at once, and rises only slowly.
void FixPeridemTimestep::renew()
{
  constexpr double RISE = 1.02;
  const double present = state->present_step();
  stable = renewal.step < 0 ? present : smaller(present, RISE * stable);
  renewal.step = update->ntimestep;
  renewal.stable = stable;
  renewal.step_before = state->sample->nodes.step_of_last_forces = update->dt;
  change->to(safety * stable);
  state->accept_step(stable);
}

void FixPeridemTimestep::scale_masses(const StableStep &step)
{
  const Sample::Amount added = PeriDEM::scale_masses(lmp, *state->sample, step, scaled_share);
  if (added.nodes == 0) return;
  state->backend->atoms_changed();
  if (update->setupflag) renew_total_masses(lmp);
  added_mass += added.mass;
  const double own_mass = group->mass(0) - added_mass;
  if (comm->me == 0 && update->setupflag)
    utils::logmesg(lmp,
                   "PERIDEM: mass scaling makes {:.0f} nodes heavier. It has added {:.6g}, or "
                   "{:.3g} % of the sample's mass\n",
                   added.nodes, added_mass, 100 * added_mass / own_mass);
}

double FixPeridemTimestep::set_step(const StableStep &step)
{
  if (scaled_share > 0) scale_masses(step);
  const double rubble = step.value();
  if (std::isinf(rubble) && atom->natoms > 0)
    error->all(FLERR, "Fix peridem/timestep finds no bonds, contacts or walls to set a step from");
  if (rubble != renewal.rubble) renewal.step = -1;
  renewal.rubble = rubble;
  stable = atom->natoms == 0 ? 0 : renewal.step < 0 ? rubble : renewal.stable;
  if (renewal.step == update->ntimestep)
    state->sample->nodes.step_of_last_forces = renewal.step_before;

  const double before = update->dt, wanted = atom->natoms > 0 ? safety * stable : before;
  const StepChange::Holder holder = change->to(wanted);
  if (deadline && interval == 0 && deadline->shorten_run() && update->setupflag)
    change->follow_length();
  if (!holder || std::fabs(before / wanted - 1) < 0.01) return atom->natoms > 0 ? stable : rubble;

  const std::string message = fmt::format(
      "Fix peridem/timestep cannot change the time step from {:.6g} to {:.6g}, because {} "
      "would go on with the old one. ",
      before, wanted, holder.name);
  const std::string cure = !holder.cure.empty() ? holder.cure
      : update->setupflag ? "Give that fix after a run 0, with all walls and coefficients in place"
                          : "Set a step with the timestep command that suits the nodes to come";
  if (before > larger(wanted, stable)) error->all(FLERR, message + cure);
  if (!warned && comm->me == 0) error->warning(FLERR, message + cure);
  warned = true;
  return stable;
}

void FixPeridemTimestep::transfer(Record &record)
{
  renewal.step = bigint(record.integer(renewal.step + 1)) - 1;
  for (double *number : {&renewal.stable, &renewal.rubble, &renewal.step_before, &added_mass})
    record.real(*number);
}

void FixPeridemTimestep::write_restart(FILE *fp)
{
  Record record(error);
  transfer(record);
  if (comm->me == 0) record.write_global(fp);
}

void FixPeridemTimestep::restart(char *buffer)
{
  Record record = Record::global(buffer, error);
  transfer(record);
  if (interval == 0) renewal = Renewal();
}
