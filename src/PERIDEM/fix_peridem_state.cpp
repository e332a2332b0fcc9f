// SPDX-License-Identifier: GPL-2.0-only

// The internal fix's part in a run. Its part in moving and saving atoms is in
// fix_peridem_state_storage.cpp.

#include "fix_peridem_state.h"

#include "atom.h"
#include "atom_masks.h"
#include "comm.h"
#include "domain.h"
#include "error.h"
#include "fix_peridem_timestep.h"
#include "fix_wall_peridem.h"
#include "force.h"
#include "neighbor.h"
#include "pair_peridem_contact.h"
#include "pair_peridem_pmb.h"
#include "peridem_atom_order.h"
#include "peridem_backend.h"
#include "peridem_blow_up.h"
#include "peridem_bonding.h"
#include "peridem_checks.h"
#include "peridem_compat.h"
#include "peridem_contact_model.h"
#include "peridem_cut_list.h"
#include "peridem_fixes.h"
#include "peridem_renumbering.h"
#include "peridem_stable_step.h"
#include "update.h"

#include <algorithm>

using namespace LAMMPS_NS;
using namespace FixConst;
using namespace PeriDEM;

namespace {

template <class Style> Style *find_pair(Force *force, const char *pattern)
{
  return force->pair ? dynamic_cast<Style *>(force->pair_match(pattern, 0)) : nullptr;
}

}    // namespace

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

FixPeridemState &FixPeridemState::needed_by(LAMMPS *lmp, const std::string &compute)
{
  FixPeridemState *state = find(lmp);
  if (!state)
    lmp->error->all(FLERR,
                    "Compute " + compute + " needs pair style peridem/pmb or peridem/contact");
  return *state;
}

void FixPeridemState::require_forces(const std::string &compute) const
{
  if (anywhere(forces_step != update->ntimestep, world))
    error->all(FLERR,
               "Compute " + compute +
                   " needs the forces of this step, and of the atoms as they are now: put run 0 "
                   "before it");
}

int FixPeridemState::setmask()
{
  return POST_INTEGRATE | PRE_EXCHANGE | POST_NEIGHBOR | POST_FORCE | END_OF_STEP | POST_RUN;
}

bool FixPeridemState::contact_leads() const
{
  return bond_style && contact_style && last_pair == bond_style && bond_style->compute_flag &&
      contact_style->compute_flag;
}

const BondModel *FixPeridemState::bond_model() const
{
  return bond_style ? bond_style->model.get() : nullptr;
}

double FixPeridemState::interaction_range() const
{
  return larger(bond_style ? bond_style->range() : 0,
                contact_style ? contact_style->largest_radius() : 0);
}

// Without a bond style to give the thickness, the nodes of a 2D sample are taken for cubes.
Space FixPeridemState::space() const
{
  if (const auto *bonds = find_pair<PairPeridemPMB>(force, "^peridem/pmb"))
    return bonds->model->space;
  Space result;
  result.dimension = domain->dimension;
  if (result.flat()) result.thickness = std::cbrt(nodes.mean_volume());
  return result;
}

double FixPeridemState::mean_spacing() const
{
  const double volume = nodes.mean_volume();
  return volume > 0 ? space().spacing(volume) : 0;
}

void FixPeridemState::add_cut(Cut cut)
{
  cuts.add(std::move(cut));
  next_reneighbor = update->ntimestep + 1;    // for a run with no set-up
}

// A device holds the counts of contacts, so the styles that share them must all be on it or none.
void FixPeridemState::choose_backend()
{
  std::vector<const Accelerated *> styles;
  if (bond_style) styles.push_back(dynamic_cast<const Accelerated *>(bond_style));
  if (contact_style) styles.push_back(dynamic_cast<const Accelerated *>(contact_style));
  for (const FixWallPeridem *fix : wall_fixes)
    styles.push_back(dynamic_cast<const Accelerated *>(fix));

  const Accelerated *chosen = nullptr;
  std::size_t on_device = 0;
  for (const Accelerated *each : styles) {
    if (each) chosen = each;
    on_device += each && each->on_device();
  }
  if (on_device > 0 && on_device < styles.size())
    error->all(FLERR,
               "With the portable Kokkos kernels, peridem/pmb, peridem/contact and wall/peridem "
               "must all have the suffix kk: use -sf kk");
  if (chosen)
    backend = chosen->make_backend(nodes);
  else
    backend.reset(new Backend(lmp, nodes, std::unique_ptr<Threads>(new Threads)));

  // Otherwise LAMMPS would bring all arrays to the host for each of this fix's hooks.
  kokkosable = on_device > 0;
  datamask_read = datamask_modify = kokkosable ? EMPTY_MASK : ALL_MASK;
}

void FixPeridemState::init()
{
  running = false;
  forces_step = -1;
  bond_style = find_pair<PairPeridemPMB>(force, "^peridem/pmb");
  contact_style = find_pair<PairPeridemContact>(force, "^peridem/contact");
  wall_fixes = fixes_of_class<FixWallPeridem>(modify);

  const Checks checks(lmp, *this);
  checks.volumes_and_masses();
  choose_backend();
  keep_suffixes_out_of_restarts(lmp);
  if (bond_style) bond_style->prepare(contact_style);
  if (contact_style) contact_style->prepare();
  for (FixWallPeridem *fix : wall_fixes) fix->prepare(this);

  // Commands such as write_restart come here too, and then move atoms. A run with no set-up may follow.
  next_reneighbor = update->ntimestep + 1;
  if (update->whichflag != 0 && (has_pair_style() || !wall_fixes.empty())) checks.before_run();
}

void FixPeridemState::take_in_new_nodes(bool first)
{
  bool any_new = false;
  for (int i = 0; i < atom->nlocal; ++i)
    any_new = any_new || nodes.is_new(i, bond_style != nullptr);
  any_new = anywhere(any_new, world);
  const bool cutting = bond_style && !cuts.empty();

  if (first || cutting) table.loosen_all();
  nodes.share(nodes.node);
  if (first) follow_renumbering(lmp, nodes, table);

  Bonding bonding(lmp, nodes, table, bond_model());
  if (any_new) {
    if (!atom->molecule_flag)
      error->all(FLERR, "PERIDEM needs molecule IDs for nodes that are added during a run");
    nodes.adopt_new(bond_model());
    nodes.share(nodes.node);
    bonding.make_bonds(contact_style ? contact_style->largest_radius() : 0);
    if (first) fresh_batch = int(nodes.batches.size()) - 1;
  }
  if (cutting) cuts.apply();
  if (contact_style && (first || any_new || cutting)) contact_style->pairs->forget();
  if (bond_style && bond_model()->correction == Correction::SURFACE) {
    if (any_new) bonding.fit_surface_correction();
    nodes.share(nodes.surface);
  }
  if (first || any_new) {
    for (int i = 0; i < atom->nlocal; ++i) nodes[i].id = atom->tag[i];
    nodes.known_count = global_sum(atom->nlocal, world);
  }
}

void FixPeridemState::reneighbor(bool first)
{
  backend->fetch_atoms();
  nodes.update_volumes();
  backend->refresh();
  if (!has_pair_style()) return;
  if (domain->box_change) Checks(lmp, *this).periodic_lengths();
  take_in_new_nodes(first);
  if (bond_style) {
    table.refresh(*bond_model(), *backend->threads);
    bond_style->loop->refresh();
  }
  if (contact_style) {
    contact_style->pairs->build();
    contact_style->loop->refresh();
  }
}

// write_data comes here too.
void FixPeridemState::setup_pre_exchange()
{
  if (update->whichflag == 1) order.begin_setup(has_pair_style());
}

void FixPeridemState::setup_post_neighbor()
{
  order.end_setup();
  next_reneighbor = -1;
  fresh_batch = -1;
  running = true;
  reneighbor(true);
  choose_setup_velocities();
  forces_step = update->ntimestep;

  stable = stable_step(lmp, *this);
  for (FixPeridemTimestep *fix : fixes_of_class<FixPeridemTimestep>(modify)) fix->set_step(stable);

  double farthest = larger(space().spacing(nodes.largest_volume()),
                           contact_style ? contact_style->largest_radius() : 0);
  for (const FixWallPeridem *fix : wall_fixes)
    for (const ContactCoefficients &c : fix->loop->coefficients)
      farthest = larger(farthest, c.radius);
  watch.reset(std::isinf(stable) ? nullptr : new BlowUpWatch(lmp, stable, farthest));
}

void FixPeridemState::post_neighbor()
{
  reneighbor(false);
}

void FixPeridemState::log_summary() const
{
  std::string text =
      fmt::format("PERIDEM: {} nodes, mean spacing = {:.8g}\n", atom->natoms, mean_spacing());
  if (domain->dimension == 2) text += fmt::format("  thickness = {:.8g}\n", space().thickness);
  if (bond_style) text += bond_style->summary();
  if (contact_style) text += contact_style->summary();
  for (const FixWallPeridem *fix : wall_fixes) text += fix->summary();
  text += fmt::format("  stable step = {:.8g}, time step = {:.8g}\n", stable, update->dt);
  if (comm->me == 0) utils::logmesg(lmp, text);
}

void FixPeridemState::setup(int)
{
  if (!has_pair_style() && wall_fixes.empty()) return;
  log_summary();
  if (update->dt > stable && comm->me == 0)
    error->warning(FLERR,
                   "The time step {:.6g} is above the stable step {:.6g}, so the run may blow up. "
                   "Fix peridem/timestep sets a safe one",
                   update->dt, stable);
  if (!contact_style || fresh_batch < 0) return;
  Culprit overlap = contact_style->pairs->overlapping(fresh_batch);
  if (overlap.found(world) && comm->me == 0)
    error->warning(
        FLERR, "Grains overlap at the start: nodes {} and {} are closer than the contact radius",
        overlap.node, overlap.partner);
}

// The work of a step is its displacement times the mean of the forces at its two ends. This is the
// half that belongs to the earlier forces.
void FixPeridemState::post_integrate()
{
  if (contact_style) ledger.book(update->dt / 2, contact_style->loop->power_now());
  backend->clear_contacts();
  running = true;
  if (!nodes.setup_velocities.empty()) std::vector<Vec3>().swap(nodes.setup_velocities);
}

void FixPeridemState::pre_exchange()
{
  // A fast node brings on a reneighboring at once, so this is often enough.
  backend->fetch_atoms();
  if (watch) watch->check_speeds();
  if (!order.due()) return;
  backend->atoms_changed();
  order.sort();
  backend->atoms_changed();
}

void FixPeridemState::end_of_step()
{
  if (!watch || (update->dt <= stable && !reneighboring_is_delayed(neighbor))) return;
  backend->fetch_atoms();
  if (update->dt > stable) watch->check_forces();
  watch->check_speeds();
}

// Within a run, friction and damping see the velocity of half a step before. A set-up has only the
// full-step velocity, so it would give other forces than the step it repeats. Hence each touching
// node keeps the velocity its forces saw, and a set-up takes that unless the user has set another.

void FixPeridemState::post_force(int)
{
  backend->hold_velocities();
  forces_step = update->ntimestep;
}

void FixPeridemState::mark_velocities()
{
  backend->fetch_contacts();
  const double *v = flat(atom->v);
  for (int i = 0; i < atom->nlocal; ++i)
    nodes.held[i].mark = nodes.contacts[i] > 0 ? hash_bits(0, row(v, i)) | 1 : 0;
}

void FixPeridemState::post_run()
{
  mark_velocities();
  running = false;
}

void FixPeridemState::choose_setup_velocities()
{
  const int nall = atom->nlocal + atom->nghost;
  const double *v = flat(atom->v);

  std::vector<Vec3> &setup_velocities = nodes.setup_velocities;
  setup_velocities.resize(nall + 1);
  for (int i = 0; i < atom->nlocal; ++i) {
    if (nodes.held[i].mark != (hash_bits(0, row(v, i)) | 1)) nodes.held[i].velocity = row(v, i);
    setup_velocities[i] = nodes.held[i].velocity;
  }
  if (!contact_style) return;

  nodes.share(setup_velocities);
  if (!domain->deform_vremap) return;

  // Under fix deform with remap v, a periodic ghost moves faster than its owner.
  std::vector<Vec3> owners(nall);
  for (int i = 0; i < atom->nlocal; ++i) owners[i] = row(v, i);
  nodes.share(owners);
  for (int i = atom->nlocal; i < nall; ++i)
    setup_velocities[i] = setup_velocities[i] + (row(v, i) - owners[i]);
}
