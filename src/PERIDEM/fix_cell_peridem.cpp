// SPDX-License-Identifier: GPL-2.0-only

#include "fix_cell_peridem.h"

#include "atom_masks.h"
#include "error.h"
#include "fix_peridem_state.h"
#include "fix_wall_peridem.h"
#include "neighbor.h"
#include "peridem_io_arguments.h"
#include "peridem_io_formulas.h"
#include "peridem_io_quantity.h"
#include "peridem_sample_record.h"
#include "peridem_step_cell.h"
#include "peridem_step_servo.h"
#include "peridem_util_compat.h"

using namespace LAMMPS_NS;
using namespace FixConst;
using namespace PeriDEM;

namespace {

constexpr int COMPONENTS = 6, NORMALS = 3;
const char *const NAMES[COMPONENTS] = {"x", "y", "z", "xy", "xz", "yz"};
/// The axis along which each component's velocity changes.
constexpr int ACROSS[COMPONENTS] = {0, 1, 2, 1, 2, 2};

/// Stale centres change no stress at rest. They only carry a fragment at the speed of a point beside it.
constexpr int STEPS_BETWEEN_CENTRES = 1000;

}    // namespace

struct FixCellPeridem::Component {
  enum Control { FIXED, RATE, STRESS };

  Control control = FIXED;
  Quantity target;
  double limit = 0;

  Servo servo;
  double rate = 0, strain = 0;        // over the last step, and since the fix began
  double stress = 0, response = 0;    // of the last forces

  /// Equal for components that were given by the same words.
  std::uint64_t definition() const
  {
    std::uint64_t mark = hash_bits(control, {target.value, limit, 0});
    for (char letter : target.variable) mark = hash(mark, letter);
    return mark;
  }
};

FixCellPeridem::FixCellPeridem(LAMMPS *lammps, int narg, char **arg) :
    Fix(lammps, narg, arg), components(COMPONENTS), state(nullptr), last_volume(0),
    began(update->ntimestep), has_variables(false), reads_atoms(false), has_centres(false)
{
  Arguments args(error, "fix cell/peridem", narg, arg, 3);
  if (igroup != 0) args.fail("it must use group all");
  if (!args.more()) args.fail("it needs a component: x, y, z, xy, xz or yz");
  while (args.more()) parse_component(args);
  if (args.saw("xy") || args.saw("xz") || args.saw("yz")) make_box_triclinic();

  box_change = BOX_CHANGE_SIZE | BOX_CHANGE_SHAPE;
  force_reneighbor = 1;
  next_reneighbor = -1;
  vector_flag = 1;
  size_vector = 2 * COMPONENTS;
  global_freq = 1;
  extvector = 0;
  restart_global = 1;
}

FixCellPeridem::~FixCellPeridem() = default;

void FixCellPeridem::parse_component(Arguments &args)
{
  const std::string key = args.keyword();
  const auto k = std::find(NAMES, NAMES + COMPONENTS, key) - NAMES;
  if (k == COMPONENTS) args.unknown_keyword("x, y, z, xy, xz or yz");
  args.only_once();
  if (domain->dimension == 2 && ACROSS[k] == 2)
    args.fail("component " + key + " does not exist in 2D");

  Component &each = components[k];
  each.control = args.choice({"rate", "stress"}) == 0 ? Component::RATE : Component::STRESS;
  if (!each.target.parse_variable(args)) each.target.value = args.number();
  if (each.control == Component::STRESS) each.limit = args.positive();
  has_variables = has_variables || each.target.varies();
}

void FixCellPeridem::make_box_triclinic()
{
  if (domain->triclinic) return;
  domain->triclinic = 1;
  domain->xy = domain->xz = domain->yz = 0;
  domain->set_lamda_box();
  domain->set_global_box();
  domain->set_local_box();
  if (comm->me == 0)
    utils::logmesg(lmp, "PERIDEM: fix {} makes the box triclinic, so that it can shear\n", id);
  if (comm->me == 0 && output->ndump > 0)
    error->warning(FLERR,
                   "A dump that was defined before fix {} made the box triclinic has wrong scaled "
                   "and unwrapped coordinates. Put change_box all triclinic before the dump",
                   id);
}

void FixCellPeridem::post_constructor()
{
  Cell::declare_places(FixPeridemState::require(lmp)->sample->nodes);
}

int FixCellPeridem::setmask()
{
  return POST_INTEGRATE | PRE_EXCHANGE | PRE_FORCE | POST_FORCE | POST_RUN;
}

void FixCellPeridem::init()
{
  state = FixPeridemState::find(lmp);
  if (!state)
    error->all(FLERR,
               "Fix cell/peridem needs the internal fix PERIDEM_STATE, which has been deleted");
  cell.reset();    // the internal fix makes a new back end
  if (update->whichflag == 0) return;

  for (int axis = 0; axis < domain->dimension; ++axis)
    if (!domain->periodicity[axis])
      error->all(FLERR,
                 "Fix cell/peridem needs a box that is periodic along {}: use boundary p p p, or "
                 "load the sample with the servos of fix wall/peridem",
                 NAMES[axis]);
  for (const Fix *wall : fixes_of_class<FixWallPeridem>(modify))
    error->all(FLERR, "Fix cell/peridem cannot be combined with the walls of fix {}", wall->id);
  if (pairs_of_class<Interaction>(force).empty())
    error->all(FLERR, "Fix cell/peridem needs a PERIDEM pair style");
  for (Component &each : components) each.target.look_up(lmp, "fix cell/peridem");
}

void FixCellPeridem::make_cell()
{
  Interaction *bonds = nullptr;
  for (Interaction *each : pairs_of_class<Interaction>(force))
    if (each->kind() == Interaction::BONDS) bonds = each;
  cell.reset(new Cell(lmp, *state->sample, *state->backend, bonds));
}

void FixCellPeridem::setup_pre_force(int)
{
  make_cell();
  cell->follow_nodes(!has_centres || state->sample->fresh_batch >= 0);
  has_centres = true;
  cell->announce(gradient(state->sample->nodes.contact_time().dt));

  // Otherwise LAMMPS would bring all arrays to the host for each of this fix's hooks.
  kokkosable = state->backend->on_device();
  datamask_read = datamask_modify = kokkosable ? EMPTY_MASK : ALL_MASK;
  reads_atoms = false;
  for (const Component &each : components)
    if (each.target.varies() && state->backend->on_device())
      reads_atoms = may_read_atoms(lmp, each.target.variable) || reads_atoms;
}

void FixCellPeridem::setup(int)
{
  take_load();
}

// A normal strain is logarithmic, and positive in compression.
UpperTriangle FixCellPeridem::gradient(double dt) const
{
  const auto stretching = [&](int k) {
    return dt > 0 ? std::expm1(-components[k].rate * dt) / dt : 0;
  };
  return {stretching(0),      stretching(1),      stretching(2),
          components[3].rate, components[4].rate, components[5].rate};
}

// An error in a stress that should vanish counts against the pressure.
void FixCellPeridem::choose_rates()
{
  const double pressure =
      std::fabs(components[0].stress + components[1].stress + components[2].stress) /
      domain->dimension;
  for (int k = 0; k < COMPONENTS; ++k) {
    Component &each = components[k];
    const double target = each.target.evaluate(lmp);
    each.rate = target;
    if (each.control != Component::STRESS) continue;

    each.servo.steer(target, each.stress, each.response, each.limit);
    each.rate = each.servo.speed;
    const double scale = k < NORMALS && target != 0 ? std::fabs(target)
                                                    : larger(std::fabs(target), pressure);
    if (each.servo.falls_behind(target, each.stress, scale)) warn_of_servo(k, "cannot keep up");
  }
}

void FixCellPeridem::warn_of_servo(int k, const char *failure) const
{
  const Servo::Means &means = components[k].servo.recent();
  if (comm->me == 0)
    error->warning(FLERR,
                   "The servo of component {} of fix {} {} by step {}: the stress averages {:.4g} "
                   "for a target of {:.4g}. Raise its largest strain rate, or load more slowly",
                   NAMES[k], id, failure, update->ntimestep, means.load, means.target);
}

// The work of a step is its strain times the mean of the stresses at its two ends.
void FixCellPeridem::book_work() const
{
  if (comm->me != 0) return;
  for (const Component &each : components)
    state->sample->ledger.box_work += update->dt / 2 * each.rate * each.stress * last_volume;
}

void FixCellPeridem::post_integrate()
{
  if (!cell) make_cell();    // a run with no set-up may follow write_restart
  if (reads_atoms) state->backend->fetch_atoms();
  if (has_variables) modify->clearstep_compute();
  choose_rates();
  if (has_variables) modify->addstep_compute(update->ntimestep + 1);

  book_work();
  for (Component &each : components) each.strain += each.rate * update->dt;
  cell->advance(gradient(update->dt));
  if (cell->needs_flip() || update->ntimestep % STEPS_BETWEEN_CENTRES == 0) {
    has_centres = false;
    next_reneighbor = update->ntimestep;
  }
}

void FixCellPeridem::pre_exchange()
{
  if (!cell->needs_flip()) return;
  cell->flip();
  cell->announce(gradient(update->dt));
}

void FixCellPeridem::pre_force(int)
{
  state->backend->reneighbor_if_due();
  if (neighbor->ago != 0) return;
  const Timing::Lap lap(state->sample->timing, Timing::LISTS);
  cell->follow_nodes(!has_centres);
  has_centres = true;
}

void FixCellPeridem::take_load()
{
  const CellLoad load = cell->load();
  const UpperTriangle &m = load.moment;
  const double moments[COMPONENTS] = {m.xx, m.yy, m.zz, 0 - m.xy, 0 - m.xz, 0 - m.yz};
  last_volume = cell->volume();
  for (int k = 0; k < COMPONENTS; ++k) {
    components[k].stress = moments[k] / last_volume;
    components[k].response = load.response[ACROSS[k]] / last_volume;
  }
}

void FixCellPeridem::post_force(int)
{
  take_load();
  book_work();
}

void FixCellPeridem::post_run()
{
  for (int k = 0; k < COMPONENTS; ++k)
    if (components[k].servo.ends_short()) warn_of_servo(k, "has not reached its target");
}

double FixCellPeridem::compute_vector(int k)
{
  return k < COMPONENTS ? components[k].stress : components[k - COMPONENTS].strain;
}

// A fix of other words starts afresh, as the next stage of a test does.
void FixCellPeridem::transfer(Record &record)
{
  for (const Component &each : components)
    if (record.integer(each.definition()) != each.definition()) return;
  has_centres = record.integer(has_centres) != 0;
  began = record.integer(began);
  for (Component &each : components) {
    record.real(each.rate);
    record.real(each.strain);
    record.value(&each.servo, sizeof(each.servo));
  }
}

void FixCellPeridem::write_restart(FILE *fp)
{
  Record record(error);
  transfer(record);
  if (comm->me == 0) record.write_global(fp);
}

void FixCellPeridem::restart(char *buffer)
{
  Record record = Record::global(buffer, error);
  transfer(record);
}
