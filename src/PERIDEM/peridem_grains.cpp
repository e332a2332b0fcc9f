// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_grains.h"

#include "atom.h"
#include "peridem_collective.h"

#include <algorithm>
#include <tuple>

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

using Grain = Grains::Grain;

bool before(const Grain &a, const Grain &b)
{
  return std::tie(a.id, a.batch) < std::tie(b.id, b.batch);
}

/// Adds a part to the last grain of the list, if it is of that grain.
void append(std::vector<Grain> &grains, const Grain &part, const Period &period)
{
  if (grains.empty() || grains.back().id != part.id || grains.back().batch != part.batch)
    return grains.push_back(part);
  Grain &whole = grains.back();
  whole.chosen = whole.chosen || part.chosen;
  whole.mass += part.mass;
  whole.volume += part.volume;
  whole.centre = whole.centre + part.mass / whole.mass * period.nearest(part.centre - whole.centre);
}

std::vector<Grain> combine(std::vector<Grain> parts, const Period &period)
{
  std::stable_sort(parts.begin(), parts.end(), before);
  std::vector<Grain> grains;
  for (const Grain &part : parts) append(grains, part, period);
  return grains;
}

}    // namespace

Grains::Grains(const LAMMPS *lmp, const Nodes &known, int groupbit) : atom(*lmp->atom), nodes(known)
{
  const Period period = nodes.period();
  std::vector<Grain> parts;
  for (int i = 0; i < atom.nlocal; ++i) {
    Grain node = alone(i);
    node.chosen = (atom.mask[i] & groupbit) != 0;
    append(parts, node, period);
  }
  table = combine(gather_everywhere(combine(parts, period), lmp->world), period);
}

// A node that no run has seen is not of a grain yet, and goes by its molecule ID.
Grain Grains::alone(int i) const
{
  const tagint id = nodes[i].batch < 0 && atom.molecule_flag ? atom.molecule[i] : nodes[i].grain;
  return {id,
          nodes[i].batch,
          false,
          atom.rmass[i],
          sphere_volume(atom.radius[i]),
          row(flat(atom.x), i)};
}

int Grains::of(int i) const
{
  return std::lower_bound(table.begin(), table.end(), alone(i), before) - table.begin();
}

void GrainContacts::add(const GrainContact &part)
{
  if (part.b < part.a) return add({part.b, part.a, -1 * part.force, part.touching});
  GrainContact &sum = sums[{part.a, part.b}];
  sum = {part.a, part.b, sum.force + part.force, sum.touching + part.touching};
}

std::vector<GrainContact> GrainContacts::list() const
{
  std::vector<GrainContact> all;
  all.reserve(sums.size());
  for (const auto &entry : sums) all.push_back(entry.second);
  return all;
}

std::vector<GrainContact> GrainContacts::totals(MPI_Comm world) const
{
  const auto home = [](const GrainContact &contact) {
    return contact.a;
  };
  GrainContacts whole;
  for (const GrainContact &part : deliver(list(), home, world)) whole.add(part);
  return whole.list();
}
