// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_wall_loop.h"

#include "atom.h"
#include "domain.h"
#include "neighbor.h"
#include "peridem_wall_law.h"
#include "update.h"

#include <utility>

using namespace LAMMPS_NS;
using namespace PeriDEM;

WallLoop::WallLoop(LAMMPS *lammps, Nodes &known, const std::vector<Wall> &given,
                   std::vector<ContactCoefficients> by_type, const Space &where) :
    Pointers(lammps),
    coefficients(std::move(by_type)), nodes(known), walls(given), space(where), sides(given.size()),
    corrections(given.size())
{
}

// If LAMMPS checks at every step, no node has moved more than half the skin since it reneighbored.
// The list of nodes near a wall was made at some moment since, so a node may be a whole skin from
// where it was then. The walls get another skin.
bool WallLoop::nearby_is_stale()
{
  double speed = 0;
  for (const Wall &wall : walls) speed = larger(speed, wall.closing_speed());
  travel += speed * update->dt;
  const bool checked = neighbor->every == 1 && neighbor->delay <= 1 && !neighbor->build_once &&
      !neighbor->includegroup;
  return neighbor->ago == 0 || !checked || travel > neighbor->skin;
}

void WallLoop::list_nearby()
{
  const double *x = flat(atom->x);
  const double margin = 2 * neighbor->skin;
  nearby.clear();
  for (int i = 0; i < atom->nlocal; ++i) {
    double nearest = HUGE_VAL;
    for (const Wall &wall : walls) nearest = smaller(nearest, wall.seen_from(row(x, i)).distance);
    if (nearest < coefficients[atom->type[i]].radius + margin) nearby.push_back(i);
  }
  travel = 0;
}

// The wall law's unit of force, over the node's volume.
double WallLoop::force_scale(const ContactCoefficients &c) const
{
  return c.stiffness * cube(c.radius) * (space.flat() ? space.thickness : c.radius);
}

double WallLoop::largest_stiffness(int type) const
{
  const ContactCoefficients &c = coefficients[type];
  if (c.radius <= 0) return 0;
  return force_scale(c) / c.radius *
      wall_spring(stiffest_wall_distance(space.flat()), space.flat()).stiffness;
}

void WallLoop::add_contacts(int i)
{
  const ContactCoefficients &c = coefficients[atom->type[i]];
  if (c.radius <= 0) return;
  const Vec3 x = row(flat(atom->x), i);
  const double scale = force_scale(c) * nodes.volume[i];

  int count = 0;
  for (std::size_t w = 0; w < walls.size(); ++w) {
    const HalfSpace side = walls[w].seen_from(x);
    if (side.distance >= c.radius) continue;
    sides[count] = {side.normal, side.distance / c.radius};
    const Spring unit = wall_spring(sides[count++].distance, space.flat());
    const Spring spring{scale * unit.force, scale / c.radius * unit.stiffness,
                        scale * c.radius * unit.energy};
    contacts.push_back({i, int(w), side, spring, 0, {0, 0, 0}, {0, 0, 0}, 0});
  }
  nodes.contacts[i] += count;

  if (count < 2) return;
  corner_corrections(sides.data(), count, space.flat(), corrections.data());
  for (int k = 0; k < count; ++k)
    contacts[contacts.size() - count + k].corner = scale * corrections[k];
}

void WallLoop::find_touching(int groupbit)
{
  if (nearby_is_stale()) list_nearby();
  contacts.clear();
  for (int i : nearby)
    if (atom->mask[i] & groupbit) add_contacts(i);
}

std::vector<WallLoad> WallLoop::apply(const double *v)
{
  std::vector<WallLoad> loads(walls.size(), WallLoad{{0, 0, 0}, 0, 0, 0});
  const double inertia = mass_unit(lmp);
  for (Contact &contact : contacts) {
    const int i = contact.node;
    const ContactCoefficients &c = coefficients[atom->type[i]];
    const Vec3 &normal = contact.side.normal;
    const double mass = inertia * atom->rmass[i], elastic = contact.spring.force + contact.corner;
    const double cap = viscosity_cap(nodes.contacts[i] / mass, update->dt);
    const Spring pressing{larger(0, elastic), contact.spring.stiffness, 0};
    const Resistance resistance = contact_resistance(
        c, pressing, mass, cap, normal, row(v, i) - walls[contact.wall].velocity(normal));

    contact.friction = resistance.friction;
    contact.damping = resistance.damping;
    contact.force = (elastic + resistance.damping) * normal + resistance.friction;
    add_to_row(flat(atom->f), i, contact.force);

    WallLoad &load = loads[contact.wall];
    load.force = load.force - contact.force;
    load.normal_force += elastic + resistance.damping;
    load.stiffness += contact.spring.stiffness;
    load.viscosity += contact_viscosity(c, pressing, mass, cap);
  }
  return loads;
}

double WallLoop::book_work(double duration, Ledger &ledger) const
{
  double corner_energy = 0;
  for (const Contact &contact : contacts) {
    const Vec3 wall_velocity = walls[contact.wall].velocity(contact.side.normal);
    const Vec3 shift = duration * (row(flat(atom->v), contact.node) - wall_velocity);
    const double parting = dot(contact.side.normal, shift);
    ledger.wall_work += duration * dot(contact.force, wall_velocity);
    ledger.friction -= dot(contact.friction, shift);
    ledger.damping -= contact.damping * parting;
    corner_energy -= contact.corner * parting;
  }
  return corner_energy;
}

Culprit WallLoop::behind(double depth) const
{
  Culprit culprit;
  for (const Contact &contact : contacts)
    if (contact.side.distance < -depth * coefficients[atom->type[contact.node]].radius)
      culprit.note(atom->tag[contact.node], contact.wall);
  return culprit;
}
