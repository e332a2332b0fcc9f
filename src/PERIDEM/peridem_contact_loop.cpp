// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_contact_loop.h"

#include "comm.h"
#include "peridem_contact_kernel.h"
#include "update.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

// The loops keep no force for each pair, so the law is evaluated again on what they saw. A pair within
// a grain is all that a broken bond frees, so `found` has those between grains.
void ContactLoop::for_each_between_grains(const Visit &visit) const
{
  const double *x = flat(atom->x);
  const auto node = [this](int i) {
    return ContactNode{nodes.volume[i], mass_unit(lmp) * atom->rmass[i], double(nodes.contacts[i])};
  };
  for (const ContactList::Part &part : list.parts)
    for (const ContactPair &pair : part.found) {
      const int a = pair.a, b = pair.b;
      const Vec3 offset = row(x, a) - row(x, b);
      if (!part.nodes.has(a) || nodes.same_grain(a, b) || !touching(offset, pair.rest_length))
        continue;
      const Vec3 velocity = nodes.last_force_velocity(a) - nodes.last_force_velocity(b);
      visit(a, b,
            contact_force(coefficients(atom->type[a], atom->type[b]), pair.rest_length, node(a),
                          node(b), offset, velocity, update->dt)
                .total);
    }
}

namespace {

/// Friction and damping need the velocity and the count of contacts of a ghost, but only if it touches
/// something. Sending just those is far cheaper than LAMMPS's velocities and spins for every ghost.
class GhostContacts : public Message, protected Pointers {
 public:
  GhostContacts(LAMMPS *lammps, Nodes &known) : Pointers(lammps), nodes(known) {}

  /// Across a periodic boundary, rounding may let a ghost touch a node that its owner just misses.
  void refresh() const
  {
    if (!comm->ghost_velocity && atom->nghost > 0)
      std::fill_n(atom->v[atom->nlocal], 3 * std::size_t(atom->nghost), 0.0);
  }

  /// All ranks call it, once the owned nodes' contacts are counted.
  void send() { nodes.send(*this, 1 + ITEM_SIZE); }

  int pack(int n, const int *list, double *buffer) const override;
  void unpack(int n, int first, const double *buffer) const override;

 private:
  /// A message is the number of its items, and then the items.
  enum { PLACE, CONTACTS, VELOCITY, ITEM_SIZE = VELOCITY + 3 };

  Nodes &nodes;
};

int GhostContacts::pack(int n, const int *list, double *buffer) const
{
  if (n == 0) return 0;
  double *item = buffer + 1;
  for (int k = 0; k < n; ++k) {
    const int i = list[k];
    if (nodes.contacts[i] == 0) continue;
    item[PLACE] = k;
    item[CONTACTS] = nodes.contacts[i];
    std::copy_n(atom->v[i], 3, item + VELOCITY);
    item += ITEM_SIZE;
  }
  buffer[0] = int((item - buffer) / ITEM_SIZE);
  return item - buffer;
}

// LAMMPS's own velocities are kept if there are any, since fix deform may have shifted them.
void GhostContacts::unpack(int n, int first, const double *buffer) const
{
  if (n == 0) return;
  const double *item = buffer + 1;
  for (int left = buffer[0]; left > 0; --left, item += ITEM_SIZE) {
    const int i = first + int(item[PLACE]);
    nodes.contacts[i] = item[CONTACTS];
    if (!comm->ghost_velocity) std::copy_n(item + VELOCITY, 3, atom->v[i]);
  }
}

/// The contact loop on a CPU, with a task for each part of the list.
class HostContactLoop : public ContactLoop {
 public:
  HostContactLoop(LAMMPS *lammps, Nodes &known, const ContactList &pairs,
                  const TypeTable<ContactCoefficients> &table, const Threads &team);

  void refresh() override { ghosts.refresh(); }
  bool run(const Tally &tally) override;
  ContactPower power_now() const override;

 private:
  struct Workspace {
    Range own{0, 0};
    std::vector<std::uint64_t> marks;
    ContactPairs touching, touching_freed;
    std::vector<ContactBatch::Resisting>
        resisting;    ///< for each batch of touching pairs, and maybe more
    ContactBatch batch{};
    EnergyVirial total{};
    ContactPower power{};
    bool apart = true;
  };

  const Threads &threads;
  std::vector<Workspace> workspaces;
  GhostContacts ghosts;

  void pick_touching(const ContactPairs &candidates, Workspace &work, ContactPairs &touching) const;
  void gather(const ContactPair *pairs, int count, ContactBatch &batch) const;
  void scatter(const ContactPair *pairs, int count, const Tally &tally, Workspace &work) const;
  void apply(const Tally &tally, Workspace &work) const;
};

void set_coefficients(const ContactCoefficients &c, int k, ContactBatch &batch)
{
  batch.radius[k] = c.radius;
  batch.stiffness[k] = c.stiffness;
  batch.mu[k] = c.friction;
  batch.zeta[k] = c.damping;
}

}    // namespace

HostContactLoop::HostContactLoop(LAMMPS *lammps, Nodes &known, const ContactList &pairs,
                                 const TypeTable<ContactCoefficients> &table, const Threads &team) :
    ContactLoop(lammps, known, pairs, table),
    threads(team), workspaces(pairs.parts.size()), ghosts(lammps, known)
{
  // With one atom type, these stay.
  for (Workspace &work : workspaces)
    for (int k = 0; k < ContactBatch::SIZE; ++k)
      set_coefficients(coefficients(1, 1), k, work.batch);
}

void HostContactLoop::pick_touching(const ContactPairs &candidates, Workspace &work,
                                    ContactPairs &touching) const
{
  mark_close(candidates, flat(atom->x), 0, work.marks);
  touching.resize(count_marks(work.marks));
  ContactPair *next = touching.data();
  const ContactPair *pairs = candidates.data();
  for_each_mark(work.marks, [pairs, &next](std::size_t k) {
    *next++ = pairs[k];
  });

  const Range own = work.own;
  int *contacts = nodes.contacts.data();
  for (const ContactPair &pair : touching) {
    if (own.has(pair.a)) ++contacts[pair.a];
    if (own.has(pair.b)) ++contacts[pair.b];
  }
}

void HostContactLoop::gather(const ContactPair *pairs, int count, ContactBatch &batch) const
{
  const double *f = flat(atom->f), *v = nodes.force_velocities(), *mass = atom->rmass,
               *volume = nodes.volume.data();
  const int *type = atom->type, *contacts = nodes.contacts.data();
  for (int k = 0; k < count; ++k) {
    const std::ptrdiff_t a = pairs[k].a, b = pairs[k].b;
    prefetch(f + 3 * a);
    prefetch(v + 3 * a);
    prefetch(f + 3 * b);
    prefetch(v + 3 * b);
    batch.volume_a[k] = volume[a];
    batch.volume_b[k] = volume[b];
    batch.mass_a[k] = mass[a];
    batch.mass_b[k] = mass[b];
    batch.contacts_a[k] = contacts[a];
    batch.contacts_b[k] = contacts[b];
  }
  for (int k = 0; coefficients.types() > 1 && k < count; ++k)
    set_coefficients(coefficients(type[pairs[k].a], type[pairs[k].b]), k, batch);
}

void HostContactLoop::scatter(const ContactPair *pairs, int count, const Tally &tally,
                              Workspace &work) const
{
  double *f = flat(atom->f);
  const ContactBatch &batch = work.batch;
  const Range own = work.own;
  ContactPower power = work.power;
  for (int k = 0; k < count; ++k) {
    const int a = pairs[k].a, b = pairs[k].b;
    const Vec3 push = batch.push[k];
    if (own.has(a) && own.has(b)) {
      add_to_row(f, a, push);
      add_to_row(f, b, -1 * push);
      power += {batch.friction_power[k], batch.damping_power[k]};
      continue;
    }
    // The other node's owner has the other half.
    add_to_row(f, own.has(a) ? a : b, (own.has(a) ? 1 : -1) * push);
    power += {batch.friction_power[k] / 2, batch.damping_power[k] / 2};
  }
  work.power = power;

  for (int k = 0; tally.any() && k < count; ++k) {
    const EnergyVirial whole = EnergyVirial::of(batch.energy[k], batch.offset[k], batch.push[k]);
    for (int i : {pairs[k].a, pairs[k].b}) {
      if (!own.has(i)) continue;
      work.total.add(0.5, whole);
      tally.add_half_to_atom(i, whole);
    }
  }
}

void HostContactLoop::apply(const Tally &tally, Workspace &work) const
{
  constexpr std::size_t SIZE = ContactBatch::SIZE;
  const ContactStep step{flat(atom->x), nodes.force_velocities(), update->dt, mass_unit(lmp)};
  const std::size_t total = work.touching.size();
  if (total > SIZE * work.resisting.size()) work.resisting.resize(total / SIZE + 1);
  work.total = EnergyVirial();
  work.power = ContactPower();
  work.apart = true;
  for (std::size_t first = 0; first < total; first += SIZE) {
    const ContactPair *pairs = &work.touching[first];
    const int count = std::min(SIZE, total - first);
    gather(pairs, count, work.batch);
    if (!evaluate_contacts(pairs, count, step, work.batch, work.resisting[first / SIZE]))
      work.apart = false;
    scatter(pairs, count, tally, work);
  }
}

bool HostContactLoop::run(const Tally &tally)
{
  threads.run(workspaces.size(), [this](int p, int) {
    Workspace &work = workspaces[p];
    work.own = list.parts[p].nodes;
    pick_touching(list.parts[p].found, work, work.touching);
    pick_touching(list.parts[p].freed, work, work.touching_freed);
    merge_by_ids(work.touching, work.touching_freed, atom->tag);
  });
  if (dissipative) ghosts.send();
  threads.run(workspaces.size(), [&](int p, int) {
    apply(tally, workspaces[p]);
  });

  bool apart = true;
  power_then = ContactPower();
  for (const Workspace &work : workspaces) {
    tally.add_to_totals(work.total);
    power_then += work.power;
    apart = apart && work.apart;
  }
  return apart;
}

// The ghosts' velocities are out of date, so each node's owner counts the power on it.
ContactPower HostContactLoop::power_now() const
{
  ContactPower total{};
  if (!dissipative) return total;
  std::vector<ContactPower> powers(workspaces.size());
  threads.run(workspaces.size(), [&](int p, int) {
    powers[p] = resisting_power(workspaces[p].touching, workspaces[p].resisting.data(),
                                workspaces[p].own, flat(atom->v));
  });
  for (const ContactPower &power : powers) total += power;
  return total;
}

std::unique_ptr<ContactLoop>
PeriDEM::host_contact_loop(LAMMPS *lmp, Nodes &nodes, const ContactList &list,
                           const TypeTable<ContactCoefficients> &coefficients,
                           const Threads &threads)
{
  return std::unique_ptr<ContactLoop>(new HostContactLoop(lmp, nodes, list, coefficients, threads));
}
