// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_contact_loop.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

ContactLoop::ContactLoop(LAMMPS *lammps, Sample &sample) :
    Pointers(lammps), nodes(sample.nodes), history(sample.history), coefficients(sample.contact)
{
  for (const ContactCoefficients &c : coefficients) {
    dissipative = dissipative || c.dissipative();
    with_memory = with_memory || c.remembers();
  }
  // The elastic force alone needs neither the velocity of a ghost nor its count of contacts.
  updates_ghosts = dissipative || nodes.columns_shared(Ghosts::WHILE_TOUCHING).size() > 1;
}

std::vector<NodeLoad> ContactLoop::listed(const std::vector<Vec3> &couples)
{
  std::vector<NodeLoad> list;
  for (std::size_t i = 0; i < couples.size(); ++i)
    if (norm2(couples[i]) > 0) list.push_back({int(i), couples[i]});
  return list;
}

// The loops keep no force for each pair, so the law is evaluated again on what they saw.
void ContactLoop::for_each_touching(const Visit &visit) const
{
  const double *x = flat(atom->x);
  ContactHistory now(lmp, nodes);
  now.grow(atom->nmax);
  hand_back(now);
  const ContactInputs inputs = nodes.contact_inputs();
  const ContactFrame frame = nodes.contact_frame();
  const double inertia = mass_unit(lmp), *mass = atom->rmass;
  for (const ContactPair &pair : touching_now()) {
    const int a = pair.a, b = pair.b;
    if (a >= atom->nlocal) continue;
    const Vec3 offset = row(x, a) - row(x, b);
    ContactMemory kept = now.recall_pair(a, b);
    ContactNode node_a = inputs(a, inertia * mass[a]), node_b = inputs(b, inertia * mass[b]);
    const Vec3 velocity = nodes.last_force_velocity(a) - nodes.last_force_velocity(b) +
        frame.enter(a, b, offset, 0, node_a, node_b, kept).velocity;
    visit(a, b, offset,
          contact_force(coefficients(atom->type[a], atom->type[b]), pair.rest_length, node_a,
                        node_b, offset, velocity, {nodes.contact_time().dt, 0}, kept));
  }
}

void ContactLoop::add_contacts(PresentStep &step) const
{
  const double *x = flat(atom->x);
  for (const ContactPair &pair : touching_now()) {
    const int a = pair.a, b = pair.b;
    const ContactCoefficients &c = coefficients(atom->type[a], atom->type[b]);
    const Vec3 normal = unit(row(x, a) - row(x, b));
    const double stiffness =
        contact_spring(c, nodes.volume[a] * nodes.volume[b], pair.rest_length, 0).stiffness;
    if (a < atom->nlocal) step.add_pair(a, b, normal, c, stiffness);
    if (b < atom->nlocal) step.add_pair(b, a, normal, c, stiffness);
  }
}

Culprit ContactLoop::overlapping(int newest) const
{
  const double *x = flat(atom->x);
  Culprit culprit;
  for (const ContactPair &pair : touching_now()) {
    const int a = pair.a, b = pair.b;
    if (norm2(row(x, a) - row(x, b)) < square(pair.rest_length * (1 - 1e-6)) &&
        !nodes.same_grain(a, b) && (nodes.batch[a] == newest || nodes.batch[b] == newest))
      culprit.note(atom->tag[a], atom->tag[b]);
  }
  return culprit;
}

Culprit ContactLoop::coincident() const
{
  const double *x = flat(atom->x);
  Culprit culprit;
  for (const ContactPair &pair : touching_now())
    if (norm2(row(x, pair.a) - row(x, pair.b)) == 0)
      culprit.note(atom->tag[pair.a], atom->tag[pair.b]);
  return culprit;
}

double ContactLoop::stored_energy() const
{
  double energy = 0;
  for_each_touching([&energy](int, int, const Vec3 &, const ContactForce &push) {
    energy += push.energy;
  });
  return energy;
}
