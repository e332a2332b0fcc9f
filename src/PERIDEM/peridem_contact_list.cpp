// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_contact_list.h"

#include "atom.h"
#include "domain.h"
#include "neighbor.h"
#include "peridem_radix_sort.h"

#include <algorithm>

using namespace LAMMPS_NS;
using namespace PeriDEM;

ContactList::ContactList(LAMMPS *lammps, const Nodes &known, const BondTable *bonds,
                         const TypeTable<ContactCoefficients> &table, bool self_contact) :
    Pointers(lammps),
    nodes(known), bond_table(bonds), coefficients(table), self(self_contact)
{
  for (const ContactCoefficients &c : coefficients)
    largest_radius = larger(largest_radius, c.radius);
}

// Ghosts reach as far as the horizon, and most are too far away to touch.
std::vector<int> ContactList::nodes_in_range(double range) const
{
  const double *x = flat(atom->x);
  std::vector<int> chosen(atom->nlocal);
  Bounds owned;
  for (int i = 0; i < atom->nlocal; ++i) {
    chosen[i] = i;
    owned.add(row(x, i));
  }
  for (int i = atom->nlocal; i < atom->nlocal + atom->nghost; ++i)
    if (owned.near(row(x, i), range)) chosen.push_back(i);
  return chosen;
}

// What neigh_modify exclude asks for.
bool ContactList::excluded(int i, int j) const
{
  const int in_i = atom->mask[i], in_j = atom->mask[j];
  if (neighbor->nex_type && neighbor->ex_type[atom->type[i]][atom->type[j]]) return true;
  for (int k = 0; k < neighbor->nex_group; ++k) {
    const int one = neighbor->ex1_bit[k], other = neighbor->ex2_bit[k];
    if (((in_i & one) && (in_j & other)) || ((in_j & one) && (in_i & other))) return true;
  }
  for (int k = 0; k < neighbor->nex_mol; ++k)
    if ((in_i & in_j & neighbor->ex_mol_bit[k]) &&
        nodes.same_grain(i, j) == (neighbor->ex_mol_intra[k] != 0))
      return true;
  return false;
}

// i is owned. If it has lost no bond, the reference distance answers without a look-up.
bool ContactList::bonded(int i, int j, double reference2) const
{
  const Node &node = nodes[i];
  if (node.broken == 0 && node.cut == 0 &&
      reference2 < square(nodes.batches[node.batch].bonded_within))
    return true;
  return bond_table->bonded(i, atom->tag[j]);
}

void ContactList::consider(int i, int j, double distance2, double margin, bool may_be_bonded,
                           std::vector<ContactPair> &list) const
{
  double rest_length = coefficients(atom->type[i], atom->type[j]).radius;
  if (nodes.same_grain(i, j)) {
    if (!self || atom->tag[i] == atom->tag[j]) return;
    const double reference2 = norm2(nodes.reference_offset(i, j));
    if (may_be_bonded && bonded(i, j, reference2)) return;
    if (reference2 < square(rest_length)) rest_length = std::sqrt(reference2);
  }
  if (rest_length == 0 || distance2 >= square(rest_length + margin)) return;
  if (neighbor->exclude && excluded(i, j)) return;
  list.push_back(atom->tag[i] < atom->tag[j] ? ContactPair{i, j, rest_length}
                                             : ContactPair{j, i, rest_length});
}

void ContactList::build()
{
  const double skin = neighbor->skin;
  const int nlocal = atom->nlocal;
  found.clear();
  freed.clear();
  search.sort(flat(atom->x), nodes_in_range(largest_radius + skin), largest_radius + skin);
  search.for_each_pair([&](int i, int j, double distance2) {
    if (i < nlocal || j < nlocal)
      consider(std::min(i, j), std::max(i, j), distance2, skin, bond_table != nullptr, found);
  });

  const tagint *id = atom->tag;
  radix_sort(found, [id](const ContactPair &pair) {
    return std::uint64_t(id[pair.b]);
  });
  radix_sort(found, [id](const ContactPair &pair) {
    return std::uint64_t(id[pair.a]);
  });
}

void ContactList::add_broken(const std::vector<std::pair<int, int>> &bond_ends)
{
  const std::size_t old_size = freed.size();
  const double *x = flat(atom->x);
  for (const auto &end : bond_ends) {
    const int i = end.first, j = domain->closest_image(i, end.second);
    if (j < atom->nlocal && j < i) continue;    // the other end adds it

    // Until the next reneighboring each node stays within a ball whose diameter is the skin.
    consider(i, j, norm2(row(x, i) - row(x, j)), 2 * neighbor->skin, false, freed);
  }
  std::sort(freed.begin() + old_size, freed.end(), ByIds{atom->tag});
  std::inplace_merge(freed.begin(), freed.begin() + old_size, freed.end(), ByIds{atom->tag});
}

double ContactList::memory_usage() const
{
  return double(found.capacity() + freed.capacity()) * sizeof(ContactPair);
}
