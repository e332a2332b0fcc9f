// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_contact_loop.h"

#include "atom.h"
#include "update.h"

#include <algorithm>

using namespace LAMMPS_NS;
using namespace PeriDEM;

ContactLoop::ContactLoop(LAMMPS *lammps, Nodes &known,
                         const TypeTable<ContactCoefficients> &table) :
    Pointers(lammps),
    nodes(known), coefficients(table)
{
  for (const ContactCoefficients &c : coefficients) dissipative = dissipative || c.dissipative();
}

void ContactLoop::append_touching(const std::vector<ContactPair> &candidates)
{
  // Without a branch: in rubble, whether a pair touches is a coin toss.
  const double *x = flat(atom->x);
  std::size_t count = touching.size();
  touching.resize(count + candidates.size());
  for (const ContactPair &pair : candidates) {
    touching[count] = pair;
    count += norm(row(x, pair.a) - row(x, pair.b)) < pair.rest_length;
  }
  touching.resize(count);
}

void ContactLoop::find_touching(const ContactList &list)
{
  touching.clear();
  append_touching(list.found);
  const std::size_t middle = touching.size();
  append_touching(list.freed);
  std::inplace_merge(touching.begin(), touching.begin() + middle, touching.end(), ByIds{atom->tag});

  for (const ContactPair &pair : touching) {
    ++nodes.contacts[pair.a];
    ++nodes.contacts[pair.b];
  }
  if (dissipative) nodes.share(nodes.contacts);
}

Culprit ContactLoop::apply(const double *v, const Tally &tally)
{
  const double *x = flat(atom->x), *mass = atom->rmass, *volume = nodes.volume.data();
  const int *type = atom->type, *contacts = nodes.contacts.data();
  double *f = flat(atom->f);
  const int nlocal = atom->nlocal;
  const double dt = update->dt, inertia = mass_unit(lmp);

  Culprit coincident;
  resisting.clear();
  for (std::size_t k = 0; k < touching.size(); ++k) {
    // IDs jump about in LAMMPS's arrays, which the bonds have just pushed out of the cache.
    const ContactPair &ahead = touching[std::min(k + 12, touching.size() - 1)];
    for (const std::size_t i : {ahead.a, ahead.b}) {
      prefetch(v + 3 * i);
      prefetch(f + 3 * i);
      prefetch(mass + i);
      prefetch(volume + i);
    }

    const ContactPair &pair = touching[k];
    const int a = pair.a, b = pair.b;
    const Vec3 offset = row(x, a) - row(x, b);
    const double distance = norm(offset);
    if (distance == 0) {
      coincident.note(atom->tag[a], atom->tag[b]);
      continue;
    }
    const Vec3 normal = (1 / distance) * offset;
    const ContactCoefficients &c = coefficients(type[a], type[b]);
    const Spring spring = contact_spring(c, volume[a] * volume[b], pair.rest_length, distance);

    Vec3 push = spring.force * normal;
    if (c.dissipative()) {
      const double light_a = 1 / (inertia * mass[a]), light_b = 1 / (inertia * mass[b]);
      const double cap = viscosity_cap(contacts[a] * light_a + contacts[b] * light_b, dt);
      const Resistance resistance = contact_resistance(c, spring, 1 / (light_a + light_b), cap,
                                                       normal, row(v, a) - row(v, b));
      push = (spring.force + resistance.damping) * normal + resistance.friction;
      resisting.push_back({a, b, resistance.friction, resistance.damping * normal});
    }
    if (a < nlocal) add_to_row(f, a, push);
    if (b < nlocal) add_to_row(f, b, -1 * push);

    if (!tally.any()) continue;
    const double virial[6] = {offset.x * push.x, offset.y * push.y, offset.z * push.z,
                              offset.x * push.y, offset.x * push.z, offset.y * push.z};
    if (a < nlocal) tally.add_half(a, spring.energy, virial);
    if (b < nlocal) tally.add_half(b, spring.energy, virial);
  }
  return coincident;
}

void ContactLoop::book_losses(double duration, Ledger &ledger) const
{
  // A ghost's part is booked by its owner.
  const double *v = flat(atom->v);
  const int nlocal = atom->nlocal;
  const Vec3 rest{0, 0, 0};
  double friction_power = 0, damping_power = 0;
  for (const Resisting &contact : resisting) {
    const Vec3 relative = (contact.a < nlocal ? row(v, contact.a) : rest) -
        (contact.b < nlocal ? row(v, contact.b) : rest);
    friction_power += dot(contact.friction, relative);
    damping_power += dot(contact.damping, relative);
  }
  ledger.friction -= duration * friction_power;
  ledger.damping -= duration * damping_power;
}

Culprit ContactLoop::overlaps(int batch) const
{
  const double *x = flat(atom->x);
  Culprit overlap;
  for (const ContactPair &pair : touching) {
    if (nodes.same_grain(pair.a, pair.b) ||
        (nodes[pair.a].batch != batch && nodes[pair.b].batch != batch))
      continue;
    if (norm(row(x, pair.a) - row(x, pair.b)) < pair.rest_length * (1 - 1e-6))
      overlap.note(atom->tag[pair.a], atom->tag[pair.b]);
  }
  return overlap;
}
