// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_host_contact_loop.h"

#include "atom.h"
#include "update.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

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
    threads(team), desks(pairs.parts.size()), ghosts(lammps, known)
{
  // With one atom type, these stay.
  for (Desk &desk : desks)
    for (int k = 0; k < ContactBatch::SIZE; ++k)
      set_coefficients(coefficients(1, 1), k, desk.batch);
}

void HostContactLoop::pick_touching(const ContactPairs &candidates, Desk &desk,
                                    ContactPairs &touching) const
{
  mark_close(candidates, flat(atom->x), 0, desk.marks);
  touching.resize(count_marks(desk.marks));
  ContactPair *next = touching.data();
  const ContactPair *pairs = candidates.data();
  for_each_mark(desk.marks, [pairs, &next](std::size_t k) {
    *next++ = pairs[k];
  });

  const Range own = desk.own;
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
                              Desk &desk) const
{
  double *f = flat(atom->f);
  const ContactBatch &batch = desk.batch;
  const Range own = desk.own;
  ContactPower power = desk.power;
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
  desk.power = power;

  for (int k = 0; tally.any() && k < count; ++k) {
    const EnergyVirial whole = EnergyVirial::of(batch.energy[k], batch.offset[k], batch.push[k]);
    for (int i : {pairs[k].a, pairs[k].b}) {
      if (!own.has(i)) continue;
      desk.total.add(0.5, whole);
      tally.add_half_to_atom(i, whole);
    }
  }
}

void HostContactLoop::apply(const Tally &tally, Desk &desk) const
{
  constexpr std::size_t SIZE = ContactBatch::SIZE;
  const ContactStep step{flat(atom->x), nodes.force_velocities(), update->dt, mass_unit(lmp)};
  const std::size_t total = desk.touching.size();
  if (total > SIZE * desk.resisting.size()) desk.resisting.resize(total / SIZE + 1);
  desk.total = EnergyVirial();
  desk.power = ContactPower();
  desk.apart = true;
  for (std::size_t first = 0; first < total; first += SIZE) {
    const ContactPair *pairs = &desk.touching[first];
    const int count = std::min(SIZE, total - first);
    gather(pairs, count, desk.batch);
    if (!evaluate_contacts(pairs, count, step, desk.batch, desk.resisting[first / SIZE]))
      desk.apart = false;
    scatter(pairs, count, tally, desk);
  }
}

bool HostContactLoop::run(const Tally &tally)
{
  threads.run(desks.size(), [this](int p, int) {
    Desk &desk = desks[p];
    desk.own = list.parts[p].nodes;
    pick_touching(list.parts[p].found, desk, desk.touching);
    pick_touching(list.parts[p].freed, desk, desk.touching_freed);
    merge_by_ids(desk.touching, desk.touching_freed, atom->tag);
  });
  if (dissipative) ghosts.send();
  threads.run(desks.size(), [&](int p, int) {
    apply(tally, desks[p]);
  });

  bool apart = true;
  power_then = ContactPower();
  for (const Desk &desk : desks) {
    tally.add_to_totals(desk.total);
    power_then += desk.power;
    apart = apart && desk.apart;
  }
  return apart;
}

// The ghosts' velocities are out of date, so each node's owner counts the power on it.
ContactPower HostContactLoop::power_now() const
{
  ContactPower total{};
  if (!dissipative) return total;
  std::vector<ContactPower> powers(desks.size());
  threads.run(desks.size(), [&](int p, int) {
    powers[p] =
        resisting_power(desks[p].touching, desks[p].resisting.data(), desks[p].own, flat(atom->v));
  });
  for (const ContactPower &power : powers) total += power;
  return total;
}
