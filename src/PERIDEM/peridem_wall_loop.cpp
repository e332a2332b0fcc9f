// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_wall_loop.h"

#include "atom.h"

#include <utility>

using namespace LAMMPS_NS;
using namespace PeriDEM;

WallLoop::WallLoop(LAMMPS *lammps, Nodes &known, const std::vector<Wall> &given,
                   std::vector<ContactCoefficients> by_type, const Space &space) :
    Pointers(lammps),
    coefficients(std::move(by_type)), nodes(known), walls(given),
    thickness(space.flat() ? space.thickness : 0)
{
}

std::vector<WallPose> WallLoop::poses() const
{
  std::vector<WallPose> all;
  all.reserve(walls.size());
  for (const Wall &wall : walls) all.push_back(wall.pose());
  return all;
}

double WallLoop::largest_stiffness(int type) const
{
  const ContactCoefficients &c = coefficients[type];
  if (c.radius <= 0) return 0;
  const bool flat = thickness > 0;
  return WallSet{nullptr, 0, 0, thickness}.force_scale(c) / c.radius *
      wall_spring(stiffest_wall_distance(flat), flat).stiffness;
}

double WallLoop::book_work(double duration, Ledger &ledger)
{
  const WallPower total = power();
  ledger.wall_work += duration * total.walls;
  ledger.friction += duration * total.friction;
  ledger.damping += duration * total.damping;
  return duration * total.corners;
}

Culprit WallLoop::behind(double depth) const
{
  Culprit culprit;
  for_each_contact([&](const WallContact &contact) {
    if (contact.side.distance < -depth * coefficients[atom->type[contact.node]].radius)
      culprit.note(atom->tag[contact.node], contact.wall);
  });
  return culprit;
}
