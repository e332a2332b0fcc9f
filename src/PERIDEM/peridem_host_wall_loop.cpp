// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_host_wall_loop.h"

#include "atom.h"
#include "neighbor.h"
#include "update.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

// If LAMMPS checks at every step, no node has moved more than half the skin since it reneighbored.
// The list of nodes near a wall was made at some moment since, so a node may be a whole skin from
// where it was then. The walls get another skin.
bool HostWallLoop::nearby_is_stale()
{
  double speed = 0;
  for (const Wall &wall : walls) speed = larger(speed, wall.closing_speed());
  travel += speed * update->dt;
  const bool checked = !reneighboring_is_delayed(neighbor) && !neighbor->includegroup;
  return neighbor->ago == 0 || !checked || travel > neighbor->skin;
}

void HostWallLoop::list_nearby(const std::vector<WallPose> &now)
{
  double range = 0;
  for (const ContactCoefficients &c : coefficients)
    range = larger(range, c.radius + 2 * neighbor->skin);

  // The faces of a box are all tested at once.
  double lo[3] = {-HUGE_VAL, -HUGE_VAL, -HUGE_VAL}, hi[3] = {HUGE_VAL, HUGE_VAL, HUGE_VAL};
  std::vector<WallPose> others;
  for (const Wall &wall : walls) {
    if (wall.shape != Wall::FACE)
      others.push_back(wall.pose());
    else
      (wall.normal[wall.axis] > 0 ? lo : hi)[wall.axis] = wall.position();
  }
  Bounds box;
  box.lo = {lo[0], lo[1], lo[2]};
  box.hi = {hi[0], hi[1], hi[2]};
  const WallSet rest{others.data(), 0, int(others.size()), thickness};

  const double *x = flat(atom->x);
  blocks.resize(Threads::blocks(atom->nlocal));
  threads.over_blocks(atom->nlocal, [&](int b, Range indices) {
    blocks[b].nearby.clear();
    for (int i = indices.first; i < indices.last; ++i) {
      if (box.near(row(x, i), -range) && rest.within(range, row(x, i)) == 0) continue;
      int first = 0, last = now.size();
      while (first < last && now[first].seen_from(row(x, i)).distance >= range) ++first;
      while (first < last && now[last - 1].seen_from(row(x, i)).distance >= range) --last;
      blocks[b].nearby.push_back({i, first, last});
    }
  });
  travel = 0;
}

void HostWallLoop::find_touching(int groupbit)
{
  const std::vector<WallPose> now = poses();
  if (nearby_is_stale()) list_nearby(now);

  const double *x = flat(atom->x);
  threads.run(blocks.size(), [&](int b, int) {
    Block &block = blocks[b];
    block.contacts.clear();
    if (block.nearby.empty()) return;
    std::vector<WallContact> found(now.size());
    std::vector<HalfSpace> sides(now.size());
    std::vector<double> corrections(now.size());
    for (const Nearby &nearby : block.nearby) {
      const int i = nearby.node;
      const ContactCoefficients &c = coefficients[atom->type[i]];
      if (!(atom->mask[i] & groupbit) || c.radius <= 0) continue;
      const WallSet set{now.data(), nearby.first_wall, nearby.last_wall, thickness};
      const int count = set.touch(i, row(x, i), nodes.volume[i], c, found.data(), sides.data(),
                                  corrections.data());
      for (int k = 0; k < count; ++k) block.contacts.push_back(found[k]);
      nodes.contacts[i] += count;
    }
  });
}

std::vector<WallLoad> HostWallLoop::apply()
{
  const std::vector<WallPose> now = poses();
  const double inertia = mass_unit(lmp), *v = nodes.force_velocities();
  threads.run(blocks.size(), [&](int b, int) {
    Block &block = blocks[b];
    block.loads.assign(walls.size(), WallLoad());
    for (WallContact &contact : block.contacts) {
      const int i = contact.node;
      const ContactCoefficients &c = coefficients[atom->type[i]];
      contact.resist(c, now[contact.wall], inertia * atom->rmass[i], nodes.contacts[i], row(v, i),
                     update->dt);
      add_to_row(flat(atom->f), i, contact.force);
      block.loads[contact.wall] += contact.load(c);
    }
  });

  std::vector<WallLoad> loads(walls.size(), WallLoad());
  for (const Block &block : blocks)
    for (std::size_t w = 0; w < walls.size(); ++w) loads[w] += block.loads[w];
  return loads;
}

WallPower HostWallLoop::power()
{
  const std::vector<WallPose> now = poses();
  threads.run(blocks.size(), [&](int b, int) {
    WallPower sum{};
    for (const WallContact &contact : blocks[b].contacts)
      sum += contact.power(now[contact.wall], row(flat(atom->v), contact.node));
    blocks[b].power = sum;
  });
  WallPower total{};
  for (const Block &block : blocks) total += block.power;
  return total;
}

void HostWallLoop::for_each_contact(const std::function<void(const WallContact &)> &visit) const
{
  for (const Block &block : blocks)
    for (const WallContact &contact : block.contacts) visit(contact);
}
