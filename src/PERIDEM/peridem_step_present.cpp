// SPDX-License-Identifier: GPL-2.0-only

// With dashpots that see the velocity of half a step before, Verlet is stable while the matrix
// K dt^2 + 2 C dt stays below 4 M. For any positive weights, (u_i - u_j)^2 is at most
// (1 + w_j / w_i) u_i^2 + (1 + w_i / w_j) u_j^2, which turns that into a condition for each node.
// Bonds take equal weights. A contact takes w = (1 + contacts) / mass, so that a crowded or light
// node leaves most of the burden to its partners, as it does in the highest mode.

#include "peridem_step_present.h"

#include "atom.h"
#include "domain.h"
#include "peridem_bond_law_scalar.h"

#include <algorithm>

using namespace LAMMPS_NS;
using namespace PeriDEM;

PresentStep::PresentStep(LAMMPS *lammps, Sample &known) :
    Pointers(lammps), sample(known),
    contacts(known.nodes.contacts.data(),
             known.nodes.contacts.data() + atom->nlocal + atom->nghost),
    place(atom->nlocal, -1)
{
  known.nodes.share(contacts);

  // A fix may have brought nodes into touch since they were counted.
  for (int &count : contacts) count = std::max(count, 1);
}

double PresentStep::mass(int i) const
{
  return mass_unit(lmp) * atom->rmass[i];
}

void PresentStep::add_pair(int i, int partner, const Vec3 &normal, const ContactCoefficients &c,
                           double stiffness)
{
  const double inverse_mass = 1 / mass(i), partner_inverse_mass = 1 / mass(partner);
  const double share =
      1 + (1 + contacts[partner]) * partner_inverse_mass / ((1 + contacts[i]) * inverse_mass);
  add(i, share, normal, c, stiffness, 1 / (inverse_mass + partner_inverse_mass),
      contacts[i] * inverse_mass + contacts[partner] * partner_inverse_mass);
}

void PresentStep::add_wall(int i, const Vec3 &normal, const ContactCoefficients &c,
                           double stiffness)
{
  add(i, 1, normal, c, stiffness, mass(i), contacts[i] / mass(i));
}

// A dashpot is counted in all directions, at its strongest.
void PresentStep::add(int i, double share, const Vec3 &normal, const ContactCoefficients &c,
                      double stiffness, double reduced_mass, double mobility)
{
  if (place[i] < 0) {
    place[i] = loads.size();
    loads.push_back({i, SymmetricTensor(), 0, 0});
  }
  Load &load = loads[place[i]];
  const double shear = c.shear_ratio() * stiffness;
  load.stiffness.add(share * (stiffness - shear), normal);
  load.stiffness.add_identity(share * shear);
  if (!c.dissipative()) return;
  load.capped += share * viscosity_cap(mobility, 1);
  load.viscosity += c.friction > 0 && !c.remembers()
      ? HUGE_VAL
      : share * contact_viscosity(c, larger(stiffness, shear), reduced_mass, HUGE_VAL);
}

// The dashpots are no stronger than either of their two bounds, so the longer step holds.
double PresentStep::step_of(const Load &load, double stiffness) const
{
  const double m = mass(load.node), a = stiffness / m, b = load.viscosity / m;
  return larger(4 / (b + std::sqrt(b * b + 4 * a)),
                std::sqrt(larger(0, 4 - 2 * load.capped / m) / a));
}

SymmetricTensor PresentStep::with_bonds(const Load &load, const Period &period) const
{
  SymmetricTensor sum = load.stiffness;
  const double *x = flat(atom->x);
  const int i = load.node;
  sample.bonds.for_each_bond_of(i, [&](int partner, double stiffness) {
    stiffness *= bond_stiffening(i, partner);
    const int j = period.any() ? domain->closest_image(i, partner) : partner;
    const Vec3 offset = row(x, j) - row(x, i);
    sum.add(2 * stiffness / (norm2(offset) + BOND_TINY), offset);
  });
  return sum;
}

// Most nodes bear the step even with all the bonds that they ever had, which spares a look at them.
double PresentStep::value(double ceiling) const
{
  const Period period = sample.nodes.period();
  const BondModel *bonds = sample.bond_model.get();
  double shortest = ceiling;
  for (const Load &load : loads) {
    const int i = load.node;
    const double all_bonds = bonds ? bonds->base_micromodulus(atom->type[i]) *
            sample.nodes.bond_stiffness[i] * sample.nodes.volume[i]
                                   : 0;
    double step = step_of(load, load.stiffness.largest_eigenvalue() + 2 * all_bonds);
    if (step < shortest && all_bonds > 0)
      step = larger(step, step_of(load, with_bonds(load, period).largest_eigenvalue()));
    shortest = smaller(shortest, step);
  }
  return -global_max(-shortest, world);
}
