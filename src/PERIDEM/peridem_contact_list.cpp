// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_contact_list.h"

#include "atom.h"
#include "domain.h"
#include "neighbor.h"
#include "peridem_cell_search.h"
#include "peridem_radix_sort.h"

#include <algorithm>

using namespace LAMMPS_NS;
using namespace PeriDEM;

ContactList::ContactList(LAMMPS *lammps, const Nodes &known, const BondTable *bonds,
                         const TypeTable<ContactCoefficients> &table, bool self_contact) :
    Pointers(lammps),
    nodes(known), bond_table(bonds), coefficients(table), self(self_contact)
{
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

// The rest length of a pair that could touch if it closed by `margin`, and otherwise 0.
double ContactList::rest_length(int i, int j, double distance2, double margin,
                                double reference2) const
{
  double length = coefficients(atom->type[i], atom->type[j]).radius;
  if (reference2 < square(length)) length = std::sqrt(reference2);
  return distance2 >= square(length + margin) || (neighbor->exclude && excluded(i, j)) ? 0 : length;
}

void ContactList::add(const ContactPair &pair, std::vector<ContactPair> &list) const
{
  if (pair.rest_length > 0)
    list.push_back(atom->tag[pair.a] < atom->tag[pair.b]
                       ? pair
                       : ContactPair{pair.b, pair.a, pair.rest_length});
}

// i is owned. If it has lost no bond, the reference distance tells that the pair is bonded, and if
// it has lost them all, it is not. Other pairs of one grain need a look-up.
void ContactList::consider(int i, int j, double distance2, std::vector<ContactPair> &doubtful)
{
  const double skin = neighbor->skin;
  if (!nodes.same_grain(i, j))
    return add({i, j, rest_length(i, j, distance2, skin, HUGE_VAL)}, found);
  if (!self || atom->tag[i] == atom->tag[j]) return;

  const Node &node = nodes[i];
  const double reference2 = norm2(nodes.reference_offset(i, j));
  if (bond_table && node.broken == 0 && node.cut == 0 &&
      reference2 < square(nodes.batches[node.batch].bonded_within))
    return;
  const ContactPair pair{i, j, rest_length(i, j, distance2, skin, reference2)};
  if (bond_table && bond_table->has_row(i))
    doubtful.push_back(pair);
  else
    add(pair, found);
}

void ContactList::build(double largest_radius)
{
  const double range = largest_radius + neighbor->skin;
  const int nlocal = atom->nlocal;
  found.clear();
  freed.clear();

  std::vector<ContactPair> doubtful;
  CellSearch search;
  search.sort(flat(atom->x), nodes_in_range(range), range);
  search.for_each_pair([&](int i, int j, double distance2) {
    if (i < nlocal || j < nlocal) consider(std::min(i, j), std::max(i, j), distance2, doubtful);
  });
  radix_sort(doubtful, [this](const ContactPair &pair) {
    return bond_table->memory_order(pair.a);
  });
  for (const ContactPair &pair : doubtful)
    if (!bond_table->bonded(pair.a, atom->tag[pair.b])) add(pair, found);

  // By the lower ID, which leaves only each node's few partners to put in order.
  const ByIds before{atom->tag};
  radix_sort(found, [before](const ContactPair &pair) {
    return std::uint64_t(before.id[pair.a]);
  });
  for (auto first = found.begin(), last = first; first != found.end(); first = last) {
    while (last != found.end() && before.id[last->a] == before.id[first->a]) ++last;
    if (last - first > 1) std::sort(first, last, before);
  }
}

void ContactList::add_broken(const std::vector<std::pair<int, int>> &bond_ends)
{
  if (!self) return;
  const std::size_t old_size = freed.size();
  const double *x = flat(atom->x);
  for (const auto &end : bond_ends) {
    const int i = end.first, j = domain->closest_image(i, end.second);
    if (j < atom->nlocal && j < i) continue;    // the other end adds it

    // Until the next reneighboring each node stays within a ball whose diameter is the skin.
    add({i, j,
         rest_length(i, j, norm2(row(x, i) - row(x, j)), 2 * neighbor->skin,
                     norm2(nodes.reference_offset(i, j)))},
        freed);
  }
  std::sort(freed.begin() + old_size, freed.end(), ByIds{atom->tag});
  std::inplace_merge(freed.begin(), freed.begin() + old_size, freed.end(), ByIds{atom->tag});
}

double ContactList::memory_usage() const
{
  return double(found.capacity() + freed.capacity()) * sizeof(ContactPair);
}
