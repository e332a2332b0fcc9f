// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_host_contact_loop.h"

#include "atom.h"
#include "update.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

void HostContactLoop::find_touching(const ContactList::Part &part, Desk &desk) const
{
  const double *x = flat(atom->x);
  const auto touch = [x](const ContactPair &pair) {
    return touches(norm2(row(x, pair.a) - row(x, pair.b)), pair.rest_length);
  };
  desk.touching.clear();
  desk.touching_freed.clear();
  append_if(part.found, desk.touching, touch);
  append_if(part.freed, desk.touching_freed, touch);
  merge_by_ids(desk.touching, desk.touching_freed, atom->tag);

  const Range own = desk.own = part.nodes;
  int *contacts = nodes.contacts.data();
  for (const ContactPair &pair : desk.touching) {
    if (own.has(pair.a)) ++contacts[pair.a];
    if (own.has(pair.b)) ++contacts[pair.b];
  }
}

void HostContactLoop::gather(Desk &desk, Range pairs) const
{
  const double *x = flat(atom->x), *v = nodes.force_velocities(), *f = flat(atom->f);
  const double *mass = atom->rmass, *volume = nodes.volume.data();
  const int *type = atom->type, *contacts = nodes.contacts.data();
  const double inertia = mass_unit(lmp);
  ContactBatch &batch = desk.batch;
  for (int k = 0; k < pairs.last - pairs.first; ++k) {
    const ContactPair &pair = desk.touching[pairs.first + k];
    const int a = pair.a, b = pair.b;
    prefetch(f + 3 * std::size_t(a));
    prefetch(f + 3 * std::size_t(b));
    Vec3 offset = row(x, a) - row(x, b);
    if (norm2(offset) == 0) {
      desk.coincident = true;
      offset.x = pair.rest_length;
    }
    const ContactCoefficients &c = coefficients(type[a], type[b]);
    batch.offset.set(k, offset);
    batch.velocity.set(k, row(v, a) - row(v, b));
    batch.rest_length[k] = pair.rest_length;
    batch.volume_a[k] = volume[a];
    batch.volume_b[k] = volume[b];
    batch.mass_a[k] = inertia * mass[a];
    batch.mass_b[k] = inertia * mass[b];
    batch.contacts_a[k] = contacts[a];
    batch.contacts_b[k] = contacts[b];
    batch.radius[k] = c.radius;
    batch.stiffness[k] = c.stiffness;
    batch.mu[k] = c.friction;
    batch.zeta[k] = c.damping;
  }
}

void HostContactLoop::scatter(Desk &desk, Range pairs, const Tally &tally) const
{
  double *f = flat(atom->f);
  const ContactBatch &batch = desk.batch;
  const ContactPair *pair = &desk.touching[pairs.first];
  const Range own = desk.own;
  const int count = pairs.last - pairs.first;
  for (int k = 0; k < count; ++k) {
    const Vec3 push = batch.push[k];
    if (own.has(pair[k].a)) add_to_row(f, pair[k].a, push);
    if (own.has(pair[k].b)) add_to_row(f, pair[k].b, -1 * push);
  }
  for (int k = 0; dissipative && k < count; ++k)
    desk.resisting[pairs.first + k] = {batch.friction[k], batch.damping[k]};

  for (int k = 0; tally.any() && k < count; ++k) {
    const EnergyVirial whole = EnergyVirial::of(batch.energy[k], batch.offset[k], batch.push[k]);
    for (int i : {pair[k].a, pair[k].b}) {
      if (!own.has(i)) continue;
      desk.total.add(0.5, whole);
      tally.add_half_to_atom(i, whole);
    }
  }
}

bool HostContactLoop::run(const Tally &tally)
{
  threads.run(desks.size(), [this](int p, int) {
    find_touching(list.parts[p], desks[p]);
  });
  if (dissipative) nodes.share(nodes.contacts);

  threads.run(desks.size(), [&](int p, int) {
    Desk &desk = desks[p];
    const int count = desk.touching.size();
    desk.total = EnergyVirial();
    desk.coincident = false;
    if (dissipative && count > int(desk.resisting.size())) desk.resisting.resize(count);
    for (int first = 0; first < count; first += ContactBatch::SIZE) {
      const Range pairs{first, std::min(count, first + ContactBatch::SIZE)};
      gather(desk, pairs);
      evaluate_contacts(desk.batch, pairs.last - first, update->dt);
      scatter(desk, pairs, tally);
    }
  });

  bool apart = true;
  for (const Desk &desk : desks) {
    tally.add_to_totals(desk.total);
    apart = apart && !desk.coincident;
  }
  return apart;
}

void HostContactLoop::book_losses(double duration, Ledger &ledger) const
{
  if (!dissipative) return;
  std::vector<std::pair<double, double>> powers(desks.size());
  threads.run(desks.size(), [&](int p, int) {
    // Any other node's part is booked by its owner.
    const Desk &desk = desks[p];
    const double *v = flat(atom->v);
    const Vec3 rest{0, 0, 0};
    double friction = 0, damping = 0;
    for (std::size_t k = 0; k < desk.touching.size(); ++k) {
      const int a = desk.touching[k].a, b = desk.touching[k].b;
      const Vec3 relative =
          (desk.own.has(a) ? row(v, a) : rest) - (desk.own.has(b) ? row(v, b) : rest);
      friction += dot(desk.resisting[k].friction, relative);
      damping += dot(desk.resisting[k].damping, relative);
    }
    powers[p] = {friction, damping};
  });
  for (const auto &power : powers) {
    ledger.friction -= duration * power.first;
    ledger.damping -= duration * power.second;
  }
}
