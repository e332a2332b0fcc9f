// SPDX-License-Identifier: GPL-2.0-only

// Verlet is stable while dt < 2 / omega. For springs k along directions n, omega^2 is at most the
// largest over the nodes of 2 lambda / m, where lambda is the largest eigenvalue of the node's sum
// of k n n^T. A wall does not move with the node, so its spring counts once and not twice.

#include "peridem_step_stability.h"

#include "atom.h"
#include "error.h"
#include "neighbor.h"
#include "update.h"

#include <algorithm>

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

/// No node touches both of such walls.
bool face_each_other(const Vec3 &normal, const Vec3 &other)
{
  return dot(normal, other) < -1 + 1e-9;
}

// How much two walls can stiffen the same direction.
double alignment(const Wall &a, const Wall &b)
{
  if (a.shape == Wall::CYLINDER && b.shape == Wall::CYLINDER) return 1;
  if (a.shape == Wall::CYLINDER || b.shape == Wall::CYLINDER)
    return std::hypot(a.normal.x + b.normal.x, a.normal.y + b.normal.y);
  return face_each_other(a.normal, b.normal) ? 0 : std::fabs(dot(a.normal, b.normal));
}

// Tangential springs stiffen every direction, whichever way their walls face.
int most_touched(const std::vector<Wall> &walls)
{
  std::vector<Vec3> unpaired;
  int count = 0;
  for (const Wall &wall : walls) {
    const auto facing = std::find_if(unpaired.begin(), unpaired.end(), [&wall](const Vec3 &normal) {
      return face_each_other(normal, wall.normal);
    });
    if (facing != unpaired.end()) {
      unpaired.erase(facing);
    } else {
      unpaired.push_back(wall.normal);
      ++count;
    }
  }
  return count;
}

}    // namespace

StableStep::StableStep(LAMMPS *lammps, const Sample &known) :
    Pointers(lammps), sample(known), by_type(atom->ntypes + 1)
{
}

void StableStep::add_bonds(const BondModel &model)
{
  for (int type = 1; type <= atom->ntypes; ++type)
    by_type[type].micromodulus = model.base_micromodulus(type);
}

// A node in rubble has as many neighbors as can touch a sphere, or else as fill its contact ball
// twice over. They lie all around it, so each direction takes 1 / dimension of their normal stiffness.
// Tangential springs raise that as they raise the highest mode of a close packing: in 3D from 8 K to
// 8 (K + K_t), or to 16 K_t at most where K_t is the stiffer.
void StableStep::add_contacts(const TypeTable<ContactCoefficients> &coefficients)
{
  const Space space = sample.space();
  const std::vector<double> volume = sample.nodes.largest_volumes();
  const int touching = space.flat() ? 6 : 12;
  for (std::size_t type = 1; type < by_type.size(); ++type)
    for (std::size_t other = 1; other < by_type.size(); ++other) {
      if (volume[other] == 0) continue;
      const ContactCoefficients &c = coefficients(type, other);
      const double neighbors = larger(touching * volume[other], 2 * space.ball_volume(c.radius));
      const double ratio = c.shear_ratio();
      const double springs = larger(1, ratio) + ratio * (space.dimension - 1) / 2;
      Surroundings &s = by_type[type];
      s.one_contact = larger(s.one_contact, larger(1, ratio) * c.stiffness * volume[other]);
      s.all_contacts = larger(s.all_contacts, springs * c.stiffness * neighbors / space.dimension);
      s.radius = larger(s.radius, c.radius);
    }
}

void StableStep::add_walls(const std::vector<Wall> &added, const std::vector<double> &stiffness,
                           const std::vector<ContactCoefficients> &coefficients)
{
  for (const Wall &wall : added) {
    if (wall.mesh)
      meshes = true;
    else
      walls.push_back(wall);
  }
  for (int type = 1; type <= atom->ntypes; ++type) {
    Surroundings &s = by_type[type];
    s.one_wall = larger(s.one_wall, stiffness[type]);
    s.wall_shear = larger(s.wall_shear, coefficients[type].shear_ratio());
  }
}

double StableStep::bond_springs(int i) const
{
  return 2 * by_type[atom->type[i]].micromodulus * sample.nodes.bond_stiffness[i];
}

double StableStep::squared_frequency(int i, double stiffness) const
{
  return stiffness * sample.nodes.volume[i] / (mass_unit(lmp) * atom->rmass[i]);
}

double StableStep::step_for(const std::vector<double> &omega2) const
{
  const double highest =
      global_max(omega2.empty() ? 0 : *std::max_element(omega2.begin(), omega2.end()), world);
  return highest > 0 ? 2 / std::sqrt(highest) : HUGE_VAL;
}

// As for the others, half of the pair's share is left for damping.
double StableStep::with_one_contact() const
{
  std::vector<double> omega2(atom->nlocal);
  for (int i = 0; i < atom->nlocal; ++i) {
    const Surroundings &s = by_type[atom->type[i]];
    omega2[i] = squared_frequency(i, bond_springs(i) + larger(4 * s.one_contact, s.one_wall));
  }
  return step_for(omega2);
}

std::vector<double> StableStep::squared_frequencies() const
{
  const Nodes &nodes = sample.nodes;
  // Beside a mesh, a node is taken to touch three places, which may all face one way.
  const int places = meshes ? 3 : 0;
  double together = places;
  for (const Wall &wall : walls) {
    double sum = 0;
    for (const Wall &other : walls) sum += alignment(wall, other);
    together = larger(together, sum);
  }

  const int touched = std::max(places, most_touched(walls));

  std::vector<double> omega2(atom->nlocal);
  for (int i = 0; i < atom->nlocal; ++i) {
    const Surroundings &s = by_type[atom->type[i]];
    const double bonds = bond_springs(i);

    // A self-contact is stiffer by Rc / xi. A wall takes the place of half a node's neighbors.
    const double neighbors =
        s.all_contacts + s.one_contact * larger(0, s.radius / nodes.nearest[i] - 1);
    const double wall_springs =
        larger(together, larger(0, 1 - s.wall_shear) * together + s.wall_shear * touched);
    const double contacts = neighbors + larger(neighbors, wall_springs * s.one_wall);

    // At their cap, friction and damping take half of what Verlet allows; without them, the same
    // margin curbs the heat that contacts make as they open and close. A node cannot have all its
    // bonds and all its contacts at once, so it is the stiffer of the two that is doubled.
    const double stiffness = bonds + contacts + (contacts > 0 ? larger(bonds, contacts) : 0);
    omega2[i] = squared_frequency(i, stiffness);
  }
  return omega2;
}

void BlowUpWatch::stop(const std::string &symptom) const
{
  const char *advice = update->dt > stable
      ? "use a smaller time step, or fix peridem/timestep"
      : "lower the time step further, or look for overlaps and excessive velocities";
  error->all(FLERR,
             fmt::format("The run has blown up at step {}: {}. The time step is {:.6g} and the "
                         "stable step {:.6g}; {}",
                         update->ntimestep, symptom, update->dt, stable, advice));
}

double BlowUpWatch::speed_limit() const
{
  return farthest / update->dt;
}

void BlowUpWatch::check_speeds() const
{
  const double *v = flat(atom->v);
  const double limit2 = square(speed_limit());
  Culprit fast;
  for (int i = 0; i < atom->nlocal; ++i)
    if (!(norm2(row(v, i)) <= limit2)) fast.note(atom->tag[i]);    // NaN too
  if (fast.found(world))
    stop(fmt::format("node {} moves more than a node spacing in one step", fast.node));
}

// Under Verlet, accelerations obey a[n+1] - 2 a[n] + a[n-1] = -(omega dt)^2 a[n]. The product of
// that with m a[n] gives a mean (omega dt)^2, which is above 4 only if some mode is unstable. A new
// contact can fake that for a step, so the forces must also reverse, and keep at it or be far out.
void BlowUpWatch::check_forces()
{
  if (atom->map_style == Atom::MAP_NONE) return;
  const double *f = flat(atom->f);
  double sums[2] = {0, 0};
  const tagint *tag = atom->tag;
  const double *mass = atom->rmass;
  const int nlocal = atom->nlocal;
  const bool in_place = neighbor->ago > 0 && int(earlier.size()) == nlocal;
  for (std::size_t k = 0; !in_place && k < earlier.size(); ++k) {
    const int i = atom->map(earlier[k].id);
    if (i >= 0 && i < nlocal) sums[0] += dot(earlier[k].acceleration, row(f, i));
  }
  earlier.resize(nlocal);
  int strongest = -1;
  double largest = 0;
  double with_earlier = 0, with_itself = 0;
  for (int i = 0; i < nlocal; ++i) {
    const Vec3 push = row(f, i), acceleration = 1 / mass[i] * push;
    with_earlier += dot(earlier[i].acceleration, push);
    earlier[i] = {tag[i], acceleration};
    const double size = dot(acceleration, push);
    with_itself += size;
    if (size > largest) {
      largest = size;
      strongest = i;
    }
  }
  if (in_place) sums[0] = with_earlier;
  sums[1] = with_itself;
  sum_in_place(sums, 2, world);

  const double overlap = sums[0], size = sums[1];
  const bool reversed = overlap < -0.5 * std::sqrt(size) * std::sqrt(last_size);
  const double omega_dt2 = reversed && last_reversed ? 2 - (overlap + last_overlap) / last_size : 0;
  unstable_steps = omega_dt2 > 4 ? unstable_steps + 1 : 0;
  last_size = size;
  last_overlap = overlap;
  last_reversed = reversed;
  if (unstable_steps < 3 && omega_dt2 < 8) return;

  Culprit worst;
  if (largest == global_max(largest, world) && strongest >= 0) worst.note(atom->tag[strongest]);
  worst.found(world);
  stop(fmt::format("the forces reverse and grow with every step, most of all on node {}",
                   worst.node));
}
