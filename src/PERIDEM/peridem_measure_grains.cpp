// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_measure_grains.h"

#include "atom.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

// A node that no run has seen is not of a grain yet, and goes by its molecule ID.
GrainKey PeriDEM::grain_key(const Atom &atom, const Nodes &nodes, int i)
{
  return {{nodes.batch[i] < 0 && atom.molecule_flag ? atom.molecule[i] : nodes.grain[i],
           nodes.batch[i]}};
}

void JoinGrains::operator()(Grain &whole, const Grain &part) const
{
  whole.chosen = whole.chosen || part.chosen;
  whole.mass += part.mass;
  whole.volume += part.volume;
  whole.centre = whole.centre + part.mass / whole.mass * period.nearest(part.centre - whole.centre);
}

Grains PeriDEM::find_grains(const LAMMPS *lmp, const Nodes &nodes, int groupbit)
{
  const Atom &atom = *lmp->atom;
  Grains grains(lmp->world, JoinGrains{nodes.period()});
  for (int i = 0; i < atom.nlocal; ++i)
    grains.add({grain_key(atom, nodes, i), (atom.mask[i] & groupbit) != 0, atom.rmass[i],
                sphere_volume(atom.radius[i]), row(flat(atom.x), i)});
  grains.gather();
  return grains;
}

GrainContact GrainContact::of(const GrainKey &a, const GrainKey &b, const Vec3 &force_on_a)
{
  if (b < a) return of(b, a, -1 * force_on_a);
  return {{{a[0], a[1], b[0], b[1]}}, force_on_a, 1};
}

void GrainContact::join(const GrainContact &part)
{
  force = force + part.force;
  touching += part.touching;
}
