// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_contact_sieve.h"

#include "neighbor.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

ContactPairs ContactSieve::Catch::finish()
{
  const tagint *id = sieve.atom->tag;
  radix_sort(doubtful, [](const ContactPair &pair) {
    return std::uint64_t(std::min(pair.a, pair.b));
  });
  for (const ContactPair &pair : doubtful)
    if (!sieve.bond_table->bonded(std::min(pair.a, pair.b), id[std::max(pair.a, pair.b)]))
      kept.push_back(pair);
  return std::move(kept);
}

void ContactSieve::drop_excluded(ContactPairs &pairs) const
{
  if (!neighbor->exclude) return;
  pairs.erase(std::remove_if(pairs.begin(), pairs.end(),
                             [this](const ContactPair &pair) {
                               return excluded(pair.a, pair.b);
                             }),
              pairs.end());
}

bool ContactSieve::excluded(int i, int j) const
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
