// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_contact_loop.h"

#include "atom.h"
#include "peridem_tuning.h"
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
  // The margin outweighs the rounding of the squares, so a pair at its reference distance does not touch.
  const double *x = flat(atom->x);
  for (std::size_t first = 0; first < candidates.size(); first += 64) {
    const ContactPair *block = &candidates[first];
    for_each_true(
        std::min<std::size_t>(64, candidates.size() - first),
        [=](int k) {
          return norm2(row(x, block[k].a) - row(x, block[k].b)) <
              square(block[k].rest_length) * (1 - 1e-15);
        },
        [&](int k) {
          touching.push_back(block[k]);
        });
  }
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

// Returns how many of the pairs are in the batch.
int ContactLoop::gather(const ContactPair *pairs, int count, const double *v, Culprit &coincident)
{
  const double *x = flat(atom->x), *mass = atom->rmass, *volume = nodes.volume.data();
  const double *f = flat(atom->f);
  const int *type = atom->type, *contacts = nodes.contacts.data();
  const double inertia = mass_unit(lmp);
  int k = 0;
  for (const ContactPair *pair = pairs; pair < pairs + count; ++pair) {
    const int a = pair->a, b = pair->b;
    const Vec3 offset = row(x, a) - row(x, b);
    if (norm2(offset) == 0) {
      coincident.note(atom->tag[a], atom->tag[b]);
      continue;
    }
    prefetch(f + 3 * std::size_t(a));
    prefetch(f + 3 * std::size_t(b));
    const ContactCoefficients &c = coefficients(type[a], type[b]);
    batch_pairs[k] = pair;
    batch.offset.set(k, offset);
    batch.velocity.set(k, row(v, a) - row(v, b));
    batch.rest_length[k] = pair->rest_length;
    batch.volume_product[k] = volume[a] * volume[b];
    batch.mass_a[k] = inertia * mass[a];
    batch.mass_b[k] = inertia * mass[b];
    batch.contacts_a[k] = contacts[a];
    batch.contacts_b[k] = contacts[b];
    batch.radius[k] = c.radius;
    batch.stiffness[k] = c.stiffness;
    batch.mu[k] = c.friction;
    batch.zeta[k] = c.damping;
    ++k;
  }
  return k;
}

void ContactLoop::scatter(int count, const Tally &tally)
{
  double *f = flat(atom->f);
  const int nlocal = atom->nlocal;
  const bool tallying = tally.any();
  for (int k = 0; k < count; ++k) {
    const int a = batch_pairs[k]->a, b = batch_pairs[k]->b;
    const Vec3 push = batch.push[k];
    if (a < nlocal) add_to_row(f, a, push);
    if (b < nlocal) add_to_row(f, b, -1 * push);
    if (dissipative) resisting.push_back({a, b, batch.friction[k], batch.damping[k]});

    if (!tallying) continue;
    const Vec3 offset = batch.offset[k];
    const double virial[6] = {offset.x * push.x, offset.y * push.y, offset.z * push.z,
                              offset.x * push.y, offset.x * push.z, offset.y * push.z};
    if (a < nlocal) tally.add_half(a, batch.energy[k], virial);
    if (b < nlocal) tally.add_half(b, batch.energy[k], virial);
  }
}

Culprit ContactLoop::apply(const double *v, const Tally &tally)
{
  Culprit coincident;
  resisting.clear();
  for (std::size_t first = 0; first < touching.size(); first += ContactBatch::SIZE) {
    const int count =
        gather(&touching[first],
               std::min<std::size_t>(+ContactBatch::SIZE, touching.size() - first), v, coincident);
    evaluate_contacts(batch, count, update->dt);
    scatter(count, tally);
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

Culprit ContactLoop::overlaps(int newest) const
{
  const double *x = flat(atom->x);
  Culprit overlap;
  for (const ContactPair &pair : touching) {
    if (nodes.same_grain(pair.a, pair.b) ||
        (nodes[pair.a].batch != newest && nodes[pair.b].batch != newest))
      continue;
    if (norm(row(x, pair.a) - row(x, pair.b)) < pair.rest_length * (1 - 1e-6))
      overlap.note(atom->tag[pair.a], atom->tag[pair.b]);
  }
  return overlap;
}
