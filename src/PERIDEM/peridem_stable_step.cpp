// SPDX-License-Identifier: GPL-2.0-only

// Verlet is stable while dt < 2 / omega. For springs k along directions n, omega^2 is at most the
// largest over the nodes of 2 lambda / m, where lambda is the largest eigenvalue of the node's sum
// of k n n^T. A wall does not move with the node, so its spring counts once and not twice.

#include "peridem_stable_step.h"

#include "atom.h"
#include "fix_peridem_state.h"
#include "fix_wall_peridem.h"
#include "pair_peridem_contact.h"
#include "peridem_wall_loop.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

/// For one atom type. The stiffnesses are over the node's volume.
struct Surroundings {
  double one_contact = 0, all_contacts = 0, walls = 0;
  double radius = 0;
};

// A node in rubble has as many neighbors as can touch a sphere, or else as fill its contact ball
// twice over. They lie all around it, so each direction takes 1 / dimension of their stiffness.
void add_contacts(const PairPeridemContact &contact, const Nodes &nodes, const Space &space,
                  std::vector<Surroundings> &by_type)
{
  const std::vector<double> volume = nodes.largest_volumes();
  const int touching = space.flat() ? 6 : 12;
  for (std::size_t type = 1; type < by_type.size(); ++type)
    for (std::size_t other = 1; other < by_type.size(); ++other) {
      if (volume[other] == 0) continue;
      const ContactCoefficients &c = contact.coefficients(type, other);
      const double neighbors = larger(touching * volume[other], 2 * space.ball_volume(c.radius));
      Surroundings &s = by_type[type];
      s.one_contact = larger(s.one_contact, c.stiffness * volume[other]);
      s.all_contacts = larger(s.all_contacts, c.stiffness * neighbors / space.dimension);
      s.radius = larger(s.radius, c.radius);
    }
}

// How much two walls can stiffen the same direction. No node touches two that face each other.
double alignment(const Wall &a, const Wall &b)
{
  if (a.shape == Wall::CYLINDER && b.shape == Wall::CYLINDER) return 1;
  if (a.shape == Wall::CYLINDER || b.shape == Wall::CYLINDER)
    return std::hypot(a.normal.x + b.normal.x, a.normal.y + b.normal.y);
  const double cosine = dot(a.normal, b.normal);
  return cosine < -1 + 1e-9 ? 0 : std::fabs(cosine);
}

void add_walls(const std::vector<FixWallPeridem *> &fixes, std::vector<Surroundings> &by_type)
{
  std::vector<Wall> walls;
  for (const FixWallPeridem *fix : fixes)
    walls.insert(walls.end(), fix->walls.begin(), fix->walls.end());
  double together = 0;
  for (const Wall &wall : walls) {
    double sum = 0;
    for (const Wall &other : walls) sum += alignment(wall, other);
    together = larger(together, sum);
  }
  for (const FixWallPeridem *fix : fixes)
    for (std::size_t type = 1; type < by_type.size(); ++type) {
      Surroundings &s = by_type[type];
      s.walls = larger(s.walls, together * fix->loop->largest_stiffness(type));
    }
}

}    // namespace

double PeriDEM::stable_step(LAMMPS *lmp, const FixPeridemState &state)
{
  const Atom *atom = lmp->atom;
  const Nodes &nodes = state.nodes;
  const BondModel *model = state.bond_model();
  std::vector<Surroundings> by_type(atom->ntypes + 1);
  if (state.contact_style) add_contacts(*state.contact_style, nodes, state.space(), by_type);
  add_walls(state.wall_fixes, by_type);

  double omega2 = 0;
  for (int i = 0; i < atom->nlocal; ++i) {
    const Surroundings &s = by_type[atom->type[i]];
    const double bonds =
        model ? 2 * model->base_micromodulus(atom->type[i]) * nodes[i].bond_stiffness : 0;

    // A self-contact is stiffer by Rc / xi. A wall takes the place of half a node's neighbors.
    const double neighbors =
        s.all_contacts + s.one_contact * larger(0, s.radius / nodes[i].nearest - 1);
    const double contacts = neighbors + larger(neighbors, s.walls);

    // At their cap, friction and damping take half of what Verlet allows; without them, the same
    // margin curbs the heat that contacts make as they open and close. A node cannot have all its
    // bonds and all its contacts at once, so it is the stiffer of the two that is doubled.
    const double stiffness = bonds + contacts + (contacts > 0 ? larger(bonds, contacts) : 0);
    omega2 = larger(omega2, stiffness * nodes.volume[i] / (mass_unit(lmp) * atom->rmass[i]));
  }
  omega2 = global_max(omega2, lmp->world);
  return omega2 > 0 ? 2 / std::sqrt(omega2) : HUGE_VAL;
}
