// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_bond_creation.h"

#include "atom.h"
#include "comm.h"
#include "error.h"
#include "peridem_measure_fragments.h"
#include "peridem_util_cell_search.h"

#include <algorithm>
#include <map>

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

/// Of the nodes in the newest batch that have a molecule ID.
struct Count {
  Key<1> key;
  bigint count;

  void join(const Count &part) { count += part.count; }
};

/// The nodes in a grain's two largest pieces.
struct TwoLargest {
  Key<1> key;
  bigint first, second;

  void join(const TwoLargest &part)
  {
    second = std::max({second, part.second, std::min(first, part.first)});
    first = std::max(first, part.first);
  }
};

}    // namespace

void Bonding::refuse_excess(Culprit crowded, double total) const
{
  if (crowded.found(world))
    error->all(FLERR,
               "The horizon is too large: node {} would have more than the limit of {} bonds. The "
               "usual horizon is about 3 node spacings; check its unit",
               crowded.node, MOST_BONDS_PER_NODE);
  if (anywhere(total > MOST_BONDS_PER_RANK, world))
    error->all(FLERR,
               "The horizon is too large for this many nodes: one MPI rank would list more than "
               "the limit of {:g} bonds. Use a smaller horizon or more ranks",
               MOST_BONDS_PER_RANK);
}

void Bonding::check_estimate() const
{
  struct Grain {
    double count, volume;
  };
  std::map<tagint, Grain> grains;
  for (int i = 0; i < atom->nlocal; ++i) {
    if (!nodes.is_new(i, model)) continue;
    Grain &grain = grains[atom->molecule[i]];
    grain.count += 1;
    grain.volume += sphere_volume(atom->radius[i]);
  }

  // A node has at most its grain for partners, and at most a full ball of them. Thin grains have
  // fewer, hence the margin; the search itself holds them to the exact limits.
  constexpr double MARGIN = 8;
  Culprit crowded;
  double total = 0;
  for (int i = 0; i < atom->nlocal; ++i) {
    if (!nodes.is_new(i, model)) continue;
    const Grain &grain = grains[atom->molecule[i]];
    const double ball =
        model->space.ball_volume(model->material(atom->type[i], atom->type[i]).horizon);
    const double partners = smaller(grain.count - 1, ball * grain.count / grain.volume / MARGIN);
    if (partners > MOST_BONDS_PER_NODE) crowded.note(atom->tag[i]);
    total += partners;
  }
  refuse_excess(crowded, total);
}

std::vector<tagint> Bonding::choose_partners(int i, const std::vector<int> &close,
                                             Culprit &coincident)
{
  const double touching = 1e-6 * atom->radius[i];
  std::vector<tagint> partners;
  if (model) partners.reserve(close.size());
  for (int j : close) {
    if (atom->tag[j] == atom->tag[i]) continue;
    const double length = norm(nodes.reference_offset(i, j));
    nodes.nearest[i] = smaller(nodes.nearest[i], length);
    if (length < touching) coincident.note(atom->tag[i], atom->tag[j]);
    if (!model) continue;
    const BondMaterial &material = model->material(atom->type[i], atom->type[j]);
    if (material.bonds() &&
        length <=
            model->reach(material, model->pair_spacing(material, nodes.volume[i], nodes.volume[j])))
      partners.push_back(atom->tag[j]);
  }
  std::sort(partners.begin(), partners.end());
  partners.erase(std::unique(partners.begin(), partners.end()), partners.end());
  return partners;
}

void Bonding::make_bonds(double contact_radius, double moved)
{
  const double reach = model ? model->longest_reach(model->space.spacing(nodes.largest_volume()))
                             : 0;
  const double range = larger(reach, contact_radius);

  std::map<tagint, std::vector<int>> grains;
  for (int i = 0; i < atom->nlocal + atom->nghost; ++i)
    if (nodes.batch[i] == newest()) grains[nodes.grain[i]].push_back(i);

  Culprit coincident, crowded;
  double total = 0;
  CellSearch search;
  for (const auto &grain : grains) {
    // The margin covers the rounding of ghosts' positions; the reference positions decide.
    const double cutoff = range * (1 + 1e-6) + 2 * moved;
    search.sort(flat(atom->x), grain.second, cutoff);
    search.for_each_point(flat(atom->x), cutoff, atom->nlocal,
                          [&](int i, const std::vector<int> &close) -> bool {
                            if (crowded.found_here() || total > MOST_BONDS_PER_RANK) return false;
                            table.set_partners(i, choose_partners(i, close, coincident));
                            total += table.intact(i);
                            if (table.intact(i) > MOST_BONDS_PER_NODE) crowded.note(atom->tag[i]);
                            return true;
                          });
  }
  refuse_excess(crowded, total);
  if (coincident.found(world))
    error->all(FLERR, "Nodes {} and {} of one grain are coincident", coincident.node,
               coincident.partner);
  warn_about_grains();
}

void Bonding::warn_about_grains() const
{
  Directory<Count> counts(world);
  for (int i = 0; i < atom->nlocal; ++i)
    counts.add({{{nodes.grain[i]}}, nodes.batch[i] == newest()});
  counts.gather();
  const Entries<Count> sizes = counts.look_up_own();

  Culprit unnamed, reused, unbonded;
  bigint unbonded_count = 0;
  for (int i = 0; i < atom->nlocal; ++i) {
    const tagint grain = nodes.grain[i];
    const bigint size = sizes.find({{grain}})->count;
    if (nodes.batch[i] != newest()) {
      if (size > 0) reused.note(grain);
      continue;
    }
    if (grain == 0) unnamed.note(atom->tag[i]);
    if (model && model->material(atom->type[i], atom->type[i]).bonds() && table.intact(i) == 0 &&
        size > 1) {
      unbonded.note(atom->tag[i], grain);
      ++unbonded_count;
    }
  }
  unbonded_count = global_sum(unbonded_count, world);

  if (unnamed.found(world) && comm->me == 0)
    error->warning(FLERR,
                   "Node {} has molecule ID 0, as if none was set. All such nodes form one grain",
                   unnamed.node);
  if (reused.found(world) && comm->me == 0)
    error->warning(FLERR,
                   "New nodes have molecule ID {}, which older nodes have too. They form a "
                   "separate grain, with no bonds to the older nodes",
                   reused.node);
  if (unbonded.found(world) && comm->me == 0)
    error->warning(FLERR,
                   "The horizon is too small to bond node {} to the rest of grain {}. Nodes left "
                   "without bonds: {}",
                   unbonded.node, unbonded.partner, unbonded_count);
}

// Bonds may reach across a gap, so only those to a lattice's 26 nearest nodes count. A small piece is
// more likely the tip of a spike.
void Bonding::warn_about_pieces() const
{
  if (!model) return;
  constexpr double ADJACENT = 1.8;
  constexpr int MOST_UNEQUAL = 10;
  std::vector<double> range2(atom->nlocal + atom->nghost);
  for (std::size_t i = 0; i < range2.size(); ++i)
    range2[i] = square(ADJACENT * model->space.spacing(nodes.volume[i]));
  const auto adjacent = [&](int i, tagint partner) {
    const int j = nodes.batch[i] == newest() ? atom->map(partner) : -1;
    return j >= 0 && norm2(nodes.reference_offset(i, j)) <= larger(range2[i], range2[j]);
  };

  Directory<TwoLargest> grains(world);
  for (const Fragment &piece : find_new_pieces(lmp, nodes, table, adjacent).here)
    if (piece.nodes > 1) grains.add({{{piece.grain[0]}}, piece.nodes, 0});
  grains.gather();
  Culprit parted;
  for (const TwoLargest &grain : grains.here)
    if (MOST_UNEQUAL * grain.second >= grain.first) parted.note(grain.key[0]);
  if (parted.found(world) && comm->me == 0)
    error->warning(FLERR,
                   "Grain {} is made of bodies that do not touch. If they are grains, give each a "
                   "molecule ID of its own: read_data add does not offset those of fix "
                   "property/atom, and peridem-mesh combine does",
                   parted.node);
}

void Bonding::fit_surface_correction()
{
  const double continuum = model->space.whole_horizon();
  std::vector<SurfaceCorrection::Bond> bonds;
  for (int i = 0; i < atom->nlocal; ++i) {
    if (nodes.batch[i] != newest()) continue;
    bonds.clear();
    for (tagint id : table.partners(i)) {
      const int j = atom->map(id);
      const BondMaterial &material = model->material(atom->type[i], atom->type[j]);
      const Vec3 offset = nodes.reference_offset(i, j);
      const double length = norm(offset);
      const double c = model->micromodulus(material, length, nodes.volume[i], nodes.volume[j]);
      bonds.push_back({(1 / length) * offset,
                       c * length * nodes.volume[j] / (continuum * material.bond_youngs)});
    }
    nodes.surface[i] = SurfaceCorrection::fit(bonds, model->space.flat());
  }
}
