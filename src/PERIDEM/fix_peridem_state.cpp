// SPDX-License-Identifier: GPL-2.0-only

#include "fix_peridem_state.h"

#include "atom_masks.h"
#include "citeme.h"
#include "error.h"
#include "neighbor.h"
#include "peridem_sample_atom_order.h"
#include "peridem_sample_checks.h"
#include "peridem_sample_record.h"
#include "peridem_step_backend.h"
#include "peridem_step_deformation.h"
#include "peridem_step_stability.h"
#include "peridem_util_compat.h"
#include "peridem_util_version.h"
#include "timer.h"

#include <algorithm>

using namespace LAMMPS_NS;
using namespace FixConst;
using namespace PeriDEM;

static const char CITATION[] =
    "PERIDEM package: doi:10.48550/arXiv.2506.05362\n\n"
    "@Article{Bhattacharya25,\n"
    " author = {Debdeep Bhattacharya and Davood Damircheli and Robert P. Lipton},\n"
    " title = {Crushing, Comminution and Fracture: Extreme Particle Deformation in\n"
    "          Three-Dimensional Granular Aggregates},\n"
    " journal = {arXiv:2506.05362},\n"
    " year = 2025\n"
    "}\n\n";

static std::vector<Interaction *> find_interactions(const LAMMPS *lmp)
{
  std::vector<Interaction *> found = pairs_of_class<Interaction>(lmp->force);
  for (Interaction *fix : fixes_of_class<Interaction>(lmp->modify)) found.push_back(fix);
  std::stable_sort(found.begin(), found.end(), [](const Interaction *a, const Interaction *b) {
    return a->kind() < b->kind();
  });
  return found;
}

static double reach_without(Interaction::Kind kind, const std::vector<Interaction *> &interactions)
{
  double reach = 0;
  for (const Interaction *each : interactions)
    if (each->kind() != kind) reach = larger(reach, each->reach());
  return reach;
}

FixPeridemState::FixPeridemState(LAMMPS *lammps, int narg, char **arg) :
    Fix(lammps, narg, arg), sample(new Sample(lammps, this)),
    order(new AtomOrder(lammps, sample->nodes)), box(new BoxWork(lammps, sample->nodes)),
    deformation(new Deformation(lammps, sample->nodes)), listed_shape(), stable(0),
    one_contact_step(0), batches_counted(0), warned(false), stale(false), running(false),
    loops_are_ahead(false)
{
  if (find(lmp)) error->all(FLERR, "Fix PERIDEM/STATE is internal, and exists already");
  if (!atom->radius_flag || !atom->rmass_flag)
    error->all(FLERR,
               "PERIDEM needs an atom style with a radius and a per-atom mass, such as sphere");

  if (comm->me == 0) utils::logmesg(lmp, "PERIDEM " PERIDEM_VERSION "\n");
  if (lmp->citeme) lmp->citeme->add(CITATION);
  Checks(lmp, *sample).launcher();

  restart_global = restart_peratom = 1;
  create_attribute = 1;
  force_reneighbor = 1;
  next_reneighbor = -1;
  wd_header = 1;
  comm_forward = Nodes::LARGEST_SHARE;

  // The size must not be marked as dynamic. LAMMPS 4 Feb 2025 would then enlarge the buffer of comm_style tiled
  // at each exchange, and under KOKKOS run out of memory.
  maxexchange = sample->longest_node_record();

  sample->grow(atom->nmax);
  atom->add_callback(Atom::GROW);
  atom->add_callback(Atom::RESTART);
}

FixPeridemState::~FixPeridemState()
{
  atom->delete_callback(id, Atom::GROW);
  atom->delete_callback(id, Atom::RESTART);
}

FixPeridemState *FixPeridemState::find(LAMMPS *lmp)
{
  const auto found = fixes_of_class<FixPeridemState>(lmp->modify);
  return found.empty() ? nullptr : found.front();
}

// With no suffix: restart data is matched on the exact style name, and must pass between builds.
FixPeridemState *FixPeridemState::require(LAMMPS *lmp)
{
  if (!find(lmp)) lmp->modify->add_fix("PERIDEM_STATE all PERIDEM/STATE", 0);
  return find(lmp);
}

int FixPeridemState::setmask()
{
  return POST_INTEGRATE | PRE_EXCHANGE | POST_NEIGHBOR | PRE_FORCE | POST_FORCE | END_OF_STEP |
      POST_RUN;
}

void FixPeridemState::init()
{
  running = loops_are_ahead = false;
  sample->forces_step = -1;
  sample->forget_materials();
  interactions = find_interactions(lmp);

  // Only rerun initialises the fixes without the pair styles, for each frame that it has read.
  sample->replaying = !sample->styles_initialised && !pairs_of_class<Interaction>(force).empty();
  sample->styles_initialised = false;

  const Checks checks(lmp, *sample);
  checks.volumes_and_masses();
  checks.saved_walls(unclaimed_walls);
  unclaimed_walls.clear();
  backend = Backend::choose(lmp, *sample, interactions);
  keep_suffixes_out_of_restarts(lmp);
  for (Interaction *each : interactions) each->prepare(*sample, *backend);
  box->prepare();
  deformation->prepare();
  maxexchange = sample->longest_node_record();

  // Otherwise LAMMPS would bring all arrays to the host for each of this fix's hooks.
  kokkosable = backend->on_device();
  datamask_read = datamask_modify = kokkosable ? EMPTY_MASK : ALL_MASK;

  // Commands such as write_restart come here too, and then move atoms. A run with no set-up may follow.
  stale = true;
  if (update->whichflag == 0 || interactions.empty()) return;
  checks.before_run(reach_without(Interaction::WALLS, interactions));
  if (!sample->replaying) sample->nodes.note_positions();
}

// Other fixes may move atoms before this one's pre_exchange(), so each way of doing that comes here
// first. After an error, the run is over and its styles may be gone.
void FixPeridemState::collect_from_loops()
{
  if (!loops_are_ahead || update->whichflag == 0) return;
  loops_are_ahead = false;
  for (Column *column : sample->nodes.saved_columns()) backend->fetch_field(*column);
  sample->history.clear();
  for (const Interaction *each : interactions) each->hand_back(sample->history);
}

void FixPeridemState::reneighbor(bool in_setup)
{
  stale = false;
  next_reneighbor = -1;
  std::copy_n(domain->h, 6, listed_shape);
  collect_from_loops();
  backend->refresh();
  fetch_atom_map(atom);
  sample->nodes.update_volumes();
  box->end_wrapping(sample->ledger);
  bool altered = in_setup;
  if (sample->has_pair_forces()) {
    if (domain->box_change)
      Checks(lmp, *sample).periodic_lengths(reach_without(Interaction::WALLS, interactions));
    altered = sample->take_in_changes(in_setup);
  }
  for (Interaction *each : interactions) each->reneighbor(altered);
}

// The command write_data calls this hook too.
void FixPeridemState::setup_pre_exchange()
{
  if (update->whichflag != 1) return;
  box->book_change(sample->ledger);
  box->begin_wrapping(sample->ledger);
  if (deformation->active() && !sample->replaying) {
    backend->fetch_atoms();
    deformation->take_back();
    backend->atoms_changed();
  }
  order->begin_setup(sample->has_pair_forces());
}

void FixPeridemState::setup_post_neighbor()
{
  order->end_setup();
  running = true;
  warned = false;
  sample->nodes.step_of_last_forces = 0;
  reneighbor(true);
  find_step();
  deformation->announce_flow();
  backend->fetch_atoms();
  sample->nodes.choose_setup_velocities(sample->has_contact());
  backend->field_changed(*sample->nodes.held_velocity.column);
  sample->forces_step = update->ntimestep;
}

void FixPeridemState::find_step()
{
  batches_counted = sample->nodes.batches.size();
  StableStep step(lmp, *sample);
  for (const Interaction *each : interactions) each->add_stiffness(step);
  stable = step.value();
  for (StepSetter *fix : fixes_of_class<StepSetter>(modify)) stable = fix->set_step(step);
  one_contact_step = step.with_one_contact();

  const double farthest = larger(sample->space().spacing(sample->nodes.largest_volume()),
                                 reach_without(Interaction::BONDS, interactions));
  watch.reset(std::isinf(stable) ? nullptr : new BlowUpWatch(lmp, stable, farthest));
}

void FixPeridemState::warn_of_step()
{
  if (warned || update->dt <= stable) return;
  warned = true;
  if (comm->me == 0)
    error->warning(FLERR,
                   "The time step {:.6g} is above the stable step {:.6g}, so the run may blow up. "
                   "Fix peridem/timestep sets a safe one",
                   update->dt, stable);
}

void FixPeridemState::repeat_change_of_box()
{
  backend->fetch_atoms();
  box->begin_change();
  deformation->make_again();
  box->end_change();
  box->unbook_change(sample->ledger);
  backend->atoms_changed();
}

void FixPeridemState::setup(int)
{
  loops_are_ahead = true;
  after_forces();
  if (deformation->taken_back()) repeat_change_of_box();
  if (interactions.empty()) return;
  std::string text = fmt::format("PERIDEM: {} nodes, mean spacing = {:.8g}\n", atom->natoms,
                                 sample->mean_spacing());
  if (domain->dimension == 2)
    text += fmt::format("  thickness = {:.8g}\n", sample->space().thickness);
  for (const Interaction *each : interactions) text += each->summary();
  text += fmt::format("  stable step = {:.8g}, time step = {:.8g}\n", stable, update->dt);
  if (comm->me == 0) utils::logmesg(lmp, text);

  warn_of_step();
  for (const Interaction *each : interactions) each->review_start();
}

// However far the box changes, LAMMPS reneighbors only if some atom has moved. The order is xx, yy, zz,
// yz, xz, xy.
bool FixPeridemState::images_have_left_the_skin() const
{
  if (!domain->deform_flag && sample->nodes.flow.carried != BoxFlow::FRAGMENTS) return false;
  const auto change = [this](int k, int axis) {
    return domain->periodicity[axis] * std::fabs(domain->h[k] - listed_shape[k]);
  };
  return norm({change(0, 0) + change(5, 1) + change(4, 2), change(1, 1) + change(3, 2),
               change(2, 2)}) > neighbor->skin;
}

void FixPeridemState::post_integrate()
{
  if (stale || images_have_left_the_skin()) next_reneighbor = update->ntimestep;
  backend->put_off_reneighboring(watch ? watch->speed_limit() : HUGE_VAL);
  box->end_change();
  box->book_change(sample->ledger);
  if (update->ntimestep == update->firststep + 1) sample->timing = Timing();
  for (Interaction *each : interactions) each->begin_step();
  backend->clear_contacts();
  deformation->announce_flow();
  running = true;
  sample->nodes.step_of_last_forces = 0;
  sample->nodes.ghosts_hold_velocities = false;
}

void FixPeridemState::pre_exchange()
{
  const Timing::Lap lap(sample->timing, Timing::LISTS);

  // A fast node brings on a reneighboring at once, so this is often enough.
  backend->fetch_atoms();
  if (watch) watch->check_speeds();
  box->begin_wrapping(sample->ledger);
  if (!order->due(this)) return;
  backend->atoms_changed();
  order->sort();
  backend->atoms_changed();
}

void FixPeridemState::post_neighbor()
{
  const Timing::Lap lap(sample->timing, Timing::LISTS);
  reneighbor(false);
}

void FixPeridemState::pre_force(int)
{
  backend->reneighbor_if_due();
  for (Interaction *each : interactions) each->before_forces();
}

void FixPeridemState::post_force(int)
{
  loops_are_ahead = true;
  if (!backend->late_kick || !backend->late_kick->will_wait()) backend->hold_velocities();
  sample->forces_step = update->ntimestep;
  after_forces();
  box->begin_change();
  deformation->note_forces();
}

// A wall fix that comes later fetches the sums itself.
void FixPeridemState::after_forces()
{
  if (interactions.empty()) return;
  if (interactions.back()->kind() != Interaction::WALLS || box->due()) backend->fetch_sums();
  if (neighbor->ago == 0 && has_compute_of_style(modify, "peridem/cost/atom")) {
    backend->fetch_contacts();
    sample->nodes.note_recent_contacts();
  }
  if (!box->due()) return;
  backend->fetch_atoms();
  BoxLoad load = box->blank_load();
  for (Interaction *each : interactions) each->add_box_load(load);
  box->take_load(load, sample->ledger);
}

// Nodes that have arrived are unstressed, so the step that brought them did no harm.
void FixPeridemState::follow_arrivals()
{
  if (sample->nodes.batches.size() == batches_counted) return;
  backend->fetch_atoms();
  find_step();
  warn_of_step();
}

double FixPeridemState::present_step()
{
  follow_arrivals();
  backend->fetch_positions();
  backend->fetch_field(*sample->nodes.contacts.column);
  PresentStep step(lmp, *sample);
  for (Interaction *each : interactions) each->add_present_stiffness(step);
  return step.value(one_contact_step);
}

void FixPeridemState::accept_step(double step)
{
  stable = step;
  if (watch) watch->set_stable_step(step);
}

void FixPeridemState::end_of_step()
{
  follow_arrivals();
  if (!watch || (update->dt <= stable && !reneighboring_is_delayed(neighbor))) return;
  backend->fetch_atoms();
  if (update->dt > stable) watch->check_forces();
  watch->check_speeds();
}

// Keeps what the next set-up needs to repeat the last forces, in this job or after a restart.
void FixPeridemState::keep_last_forces()
{
  if (backend->late_kick || deformation->active()) backend->fetch_atoms();
  collect_from_loops();
  deformation->note_pause();
  box->end_change();
  backend->fetch_contacts();
  sample->nodes.mark_velocities();
}

void FixPeridemState::post_run()
{
  keep_last_forces();
  if (!has_compute_of_style(modify, "peridem/cost/atom")) sample->nodes.note_recent_contacts();
  running = false;
  for (Interaction *each : interactions) each->review_end();
  if (sample->lost.nodes > 0 && comm->me == 0)
    utils::logmesg(lmp, "PERIDEM: {:.0f} nodes, of mass {:.8g}, left the sample in this run\n",
                   sample->lost.nodes, sample->lost.mass);
  sample->lost = {0, 0};
  if (timer->has_full() && update->ntimestep > update->firststep) log_timing();
}

void FixPeridemState::log_timing() const
{
  auto seconds = sample->timing.seconds;
  sum_in_place(seconds.data(), seconds.size(), world);
  for (double &part : seconds) part /= comm->nprocs;
  if (comm->me == 0)
    utils::logmesg(
        lmp, "PERIDEM: seconds in bonds {:.6g}, contacts {:.6g}, lists {:.6g}, walls {:.6g}\n",
        seconds[Timing::BONDS], seconds[Timing::CONTACTS], seconds[Timing::LISTS],
        seconds[Timing::WALLS]);
}

int FixPeridemState::pack_forward_comm(int n, int *list, double *buffer, int, int *)
{
  return sample->nodes.in_transit->pack(n, list, buffer);
}

void FixPeridemState::unpack_forward_comm(int n, int first, double *buffer)
{
  sample->nodes.in_transit->unpack(n, first, buffer);
}

void FixPeridemState::grow_arrays(int nmax)
{
  sample->grow(nmax);
}

void FixPeridemState::copy_arrays(int from, int to, int)
{
  collect_from_loops();
  sample->copy(from, to);
}

void FixPeridemState::set_arrays(int i)
{
  collect_from_loops();
  sample->reset(i);
}

int FixPeridemState::pack_exchange(int i, double *buffer)
{
  collect_from_loops();
  return sample->transfer_node(i, Record(error)).write_per_atom(buffer);
}

int FixPeridemState::unpack_exchange(int i, double *buffer)
{
  collect_from_loops();
  sample->transfer_node(i, Record::per_atom(buffer, error));
  return int(buffer[0]);
}

void FixPeridemState::unpack_restart(int i, int nth)
{
  // Each fix's data starts with its own length.
  const double *buffer = atom->extra[i];
  for (int k = 0; k < nth; ++k) buffer += int(buffer[0]);
  sample->transfer_node(i, Record::per_atom(buffer, error));
}

int FixPeridemState::size_restart(int i)
{
  return sample->transfer_node(i, Record(error)).size_in_doubles();
}

int FixPeridemState::maxsize_restart()
{
  int largest = 0;
  for (int i = 0; i < atom->nlocal; ++i) largest = std::max(largest, size_restart(i));
  return reduce(largest, MPI_INT, MPI_MAX, world);
}

void FixPeridemState::write_restart(FILE *fp)
{
  if (running) keep_last_forces();
  // A job that reads the file counts its time from here. So this one does too, and both round alike.
  update->update_time();
  Record record = sample->transfer_whole(Record(error), box->brought_up_to_date(sample->ledger));
  deformation->transfer(record);
  if (comm->me == 0) record.write_global(fp);
}

void FixPeridemState::restart(char *buffer)
{
  Record record = sample->transfer_whole(Record::global(buffer, error), Ledger());
  deformation->transfer(record);
  unclaimed_walls = unclaimed_in_restart(*modify, "^wall/peridem");
  maxexchange = sample->longest_node_record();
}

// Nothing is written: this is the one hook that write_data calls.
void FixPeridemState::write_data_header(FILE *, int)
{
  if (!sample->nodes.batches.empty() || !sample->cuts.empty())
    error->warning(FLERR,
                   "write_data loses PERIDEM's bonds, cuts, damage and reference positions. When "
                   "the file is read, each grain is bonded afresh as it stands. Use write_restart "
                   "to keep them");
}

double FixPeridemState::memory_usage()
{
  return sample->memory_usage();
}
