// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_sample.h"

#include "atom.h"
#include "comm.h"
#include "error.h"
#include "neighbor.h"
#include "peridem_bond_creation.h"
#include "peridem_sample_anchors.h"
#include "peridem_sample_record.h"
#include "peridem_util_compat.h"
#include "peridem_util_directory.h"
#include "thermo.h"
#include "update.h"

#include <algorithm>
#include <unordered_map>

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

/// A partner that is not on this rank was deleted, unless another rank has it.
void refuse_if_out_of_reach(LAMMPS *lmp, const Nodes &nodes, const BondTable &bonds,
                            const std::unordered_map<tagint, tagint> &absent)
{
  struct Present {
    Key<1> key;
    tagint id_now;
    void join(const Present &) {}
  };
  Directory<Present> present(lmp->world);
  for (int i = 0; i < lmp->atom->nlocal; ++i)
    if (nodes[i].batch >= 0) present.add({{{nodes[i].id}}, lmp->atom->tag[i]});
  present.gather();

  std::vector<Key<1>> wanted;
  wanted.reserve(absent.size());
  for (const auto &bond : absent) wanted.push_back({{bond.first}});
  Culprit distant;
  for (const Present &node : present.look_up(wanted))
    distant.note(absent.at(node.key[0]), node.id_now);
  if (distant.found(lmp->world)) bonds.partner_out_of_reach(distant);
}

}    // namespace

void Sample::forget_materials()
{
  bond_model.reset();
  contact = TypeTable<ContactCoefficients>();
  stick = Stick::SPRING;
  history.forget_wall_names();
}

double Sample::largest_contact_radius() const
{
  double radius = 0;
  for (const ContactCoefficients &c : contact) radius = larger(radius, c.radius);
  return radius;
}

void Sample::require_forces(const std::string &compute) const
{
  if (anywhere(forces_step != update->ntimestep, world))
    error->all(FLERR,
               "Compute " + compute +
                   " needs the forces of this step, and of the atoms as they are now: put run 0 "
                   "before it");
}

// Commands between two runs may delete and renumber atoms. The bonds, which must be loose, are pointed
// at their partners' new IDs, and those to deleted nodes are dropped.
void Sample::follow_renumbering(bool warn)
{
  bigint known = 0;
  bool renumbered = false;
  for (int i = 0; i < atom->nlocal; ++i) {
    if (nodes[i].batch < 0) continue;
    ++known;
    if (nodes[i].id != atom->tag[i]) renumbered = true;
  }
  const bool deleted = global_sum(known, world) != nodes.known_count;
  if (!anywhere(renumbered, world) && !deleted) return;

  std::unordered_map<tagint, tagint> new_id, absent;
  for (int i = 0; i < atom->nlocal + atom->nghost; ++i)
    if (nodes[i].batch >= 0) new_id[nodes[i].id] = atom->tag[i];
  for (int i = 0; i < atom->nlocal; ++i)
    for (tagint id : bonds.partners(i))
      if (!new_id.count(id)) absent[id] = atom->tag[i];
  refuse_if_out_of_reach(lmp, nodes, bonds, absent);
  history.renumber(new_id);

  bigint dropped = 0;
  Culprit bereft;
  for (int i = 0; i < atom->nlocal; ++i) {
    std::vector<tagint> kept;
    for (tagint id : bonds.partners(i)) {
      const auto partner = new_id.find(id);
      if (partner != new_id.end()) kept.push_back(partner->second);
    }
    if (int(kept.size()) < bonds.intact(i)) bereft.note(atom->tag[i]);
    dropped += bonds.intact(i) - kept.size();
    std::sort(kept.begin(), kept.end());
    bonds.set_partners(i, kept);
  }
  dropped = global_sum(dropped, world);
  if (warn && bereft.found(world) && comm->me == 0)
    error->warning(FLERR,
                   "{} intact bonds to deleted or lost nodes are removed, with the energy "
                   "they held; node {} had one",
                   dropped, bereft.node);
}

// Unless the user has allowed losses, a bond to a lost node stays, and stops the run. A fix that deletes
// nodes lowers LAMMPS's count of them. Returns whether any bond was dropped.
bool Sample::follow_losses(const Amount &known, double nodes_now)
{
  if (known.nodes >= carried.nodes) return false;
  lost.nodes += carried.nodes - known.nodes;
  lost.mass += carried.mass - known.mass;
  if (output->thermo->lostflag == Thermo::ERROR && nodes_now < atom->natoms) return false;
  if (!anywhere(bonds.lacks_partners(), world)) return false;
  bonds.loosen_all();
  follow_renumbering(false);
  return true;
}

void Sample::bond_new(Bonding &bonding)
{
  if (!atom->molecule_flag)
    error->all(FLERR, "PERIDEM needs molecule IDs for nodes that are added during a run");
  const double moved = nodes.adopt_new(bond_model.get(), replaying);
  if (2 * moved > neighbor->skin)
    error->all(FLERR,
               "The first frame of rerun is too far from the nodes' reference positions to make "
               "PERIDEM's bonds in it: put run 0 before rerun");
  nodes.share(nodes.node);
  bonding.make_bonds(largest_contact_radius(), moved);
}

bool Sample::take_in_changes(bool in_setup)
{
  enum { NEW, KNOWN, KNOWN_MASS, NODES, MASS, SUMS };
  double sums[SUMS] = {};
  for (int i = 0; i < atom->nlocal; ++i) {
    const int known = nodes[i].batch >= 0;
    sums[NEW] += !known || (in_setup && nodes.is_new(i, bond_model.get()));
    sums[KNOWN] += known;
    sums[KNOWN_MASS] += known * atom->rmass[i];
    sums[MASS] += atom->rmass[i];
  }
  sums[NODES] = atom->nlocal;
  sum_in_place(sums, SUMS, world);
  const bool any_new = sums[NEW] > 0, cutting = bond_model && !cuts.empty();

  if (in_setup || cutting) bonds.loosen_all();
  nodes.share(nodes.node);
  if (in_setup) follow_renumbering(true);
  const bool bereft = !in_setup && follow_losses({sums[KNOWN], sums[KNOWN_MASS]}, sums[NODES]);
  carried = {sums[NODES], sums[MASS]};

  Bonding bonding(lmp, nodes, bonds, bond_model.get());
  if (any_new) bond_new(bonding);
  if (any_new && in_setup) bonding.warn_about_pieces();
  if (in_setup) fresh_batch = any_new ? int(nodes.batches.size()) - 1 : -1;
  if (cutting) cuts.apply();
  if (bond_model && bond_model->correction == Correction::SURFACE) {
    if (any_new) bonding.fit_surface_correction();
    nodes.share(nodes.surface);
  }
  if (in_setup || any_new) {
    for (int i = 0; i < atom->nlocal + atom->nghost; ++i) nodes[i].id = atom->tag[i];
    nodes.fix_mean_volumes(in_setup);
    if (bond_model && bond_model->has_flaws()) anchor_grains(lmp, nodes);
    nodes.known_count = global_sum(atom->nlocal, world);
    for (Batch &batch : nodes.batches) batch.saved_anchors.clear();
  }
  if (bond_model && bond_model->has_flaws() && nodes.has_anchors()) nodes.share(nodes.anchor);
  return in_setup || any_new || cutting || bereft;
}

void Sample::grow(int nmax)
{
  nodes.grow(nmax);
  bonds.grow(nmax);
  history.grow(nmax);
}

void Sample::copy(int from, int to)
{
  nodes.copy(from, to);
  bonds.move(from, to);
  history.copy(from, to);
  forces_step = -1;
}

void Sample::reset(int i)
{
  nodes.reset(i);
  bonds.reset(i);
  history.reset(i);
  forces_step = -1;
}

RecordWriter Sample::write_node(int i) const
{
  RecordWriter record;
  record.integer(atom->tag[i]);
  nodes.write_node(i, record);
  bonds.write(i, record);
  history.write(i, record);
  return record;
}

void Sample::read_node(int i, RecordReader record)
{
  if (record.integer() != std::uint64_t(atom->tag[i]))
    error->one(FLERR,
               "Node {} does not match its PERIDEM restart data: give pair_style straight after "
               "read_restart, before any command that moves or renumbers atoms",
               atom->tag[i]);
  nodes.read_node(i, record);
  bonds.read(i, record);
  history.read(i, record);
  forces_step = -1;
}

RecordWriter Sample::write_whole(const Ledger &booked) const
{
  double totals[4] = {booked.fracture, booked.friction, booked.damping, booked.wall_work};
  sum_in_place(totals, 4, world);
  RecordWriter record;
  record.integer(global_sum(atom->nlocal, world));
  for (double total : totals) record.real(total);
  nodes.write_batches(record);
  cuts.write(record);
  record.integer(update->ntimestep);
  record.real(simulated_time(update));
  nodes.write_mean_volumes(record);
  record.real(reduce(booked.box_work, MPI_DOUBLE, MPI_SUM, world));
  return record;
}

void Sample::read_whole(RecordReader record)
{
  if (record.integer() != std::uint64_t(atom->natoms))
    error->all(FLERR,
               "Atoms were added or deleted before PERIDEM could read its restart data: give "
               "pair_style straight after read_restart");
  for (double *total : {&ledger.fracture, &ledger.friction, &ledger.damping, &ledger.wall_work}) {
    const double saved = record.real();
    *total = comm->me == 0 ? saved : 0;
  }
  nodes.read_batches(record);
  cuts.read(record);
  if (record.version() < 2) return;
  const bigint step = record.integer();
  const double time = record.real();
  if (step == update->ntimestep) restore_time(lmp, time);
  if (record.version() >= 3) nodes.read_mean_volumes(record);
  if (record.version() >= 4 && comm->me == 0) ledger.box_work = record.real();
}

double Sample::memory_usage() const
{
  return nodes.memory_usage() + bonds.memory_usage() + history.memory_usage();
}
