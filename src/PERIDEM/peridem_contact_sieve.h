// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_CONTACT_SIEVE_H
#define LMP_PERIDEM_CONTACT_SIEVE_H

#include "atom.h"
#include "peridem_bond_table.h"
#include "peridem_contact_law.h"
#include "peridem_contact_pairs.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// Tells which close pairs of nodes the contact law may act on, and from what distance.
  class ContactSieve : protected Pointers {
   public:
    /// `bonds` is null if no bonds act.
    ContactSieve(LAMMPS *lammps, const Nodes &known, const BondTable *bonds,
                 const TypeTable<ContactCoefficients> &table, bool self_contact) :
        Pointers(lammps),
        self(self_contact), nodes(known), bond_table(bonds), coefficients(table)
    {
    }

    const bool self;

    /// Collects the pairs that have no bond, and could touch if they closed by a margin.
    class Catch {
     public:
      Catch(const ContactSieve &with, double closing) : sieve(with), margin(closing) {}

      /// At least one of the nodes is owned.
      void consider(int i, int j, double distance2)
      {
        if (j < i) std::swap(i, j);
        const Node &node = sieve.nodes[i];
        if (!sieve.nodes.same_grain(i, j))
          return sieve.add(i, j, HUGE_VAL, distance2, margin, kept);

        // If the node has lost no bond, the reference distance tells that the pair is bonded.
        const double reference2 = norm2(sieve.nodes.reference_offset(i, j));
        if (sieve.self &&
            !(sieve.bond_table && node.broken == 0 && node.cut == 0 &&
              reference2 < square(sieve.nodes.batches[node.batch].bonded_within)))
          sieve.add(i, j, reference2, distance2, margin, sieve.bond_table ? doubtful : kept);
      }

      /// In no order.
      ContactPairs finish();

     private:
      const ContactSieve &sieve;
      double margin;
      ContactPairs kept, doubtful;
    };

    /// Appends a pair that has no bond, if it could touch. `reference2` is infinite between grains.
    void add(int i, int j, double reference2, double distance2, double margin,
             ContactPairs &pairs) const
    {
      double length = coefficients(atom->type[i], atom->type[j]).radius;
      if (reference2 < square(length)) length = std::sqrt(reference2);
      if (length <= 0 || distance2 >= square(length + margin)) return;
      pairs.push_back(atom->tag[i] < atom->tag[j] ? ContactPair{i, j, length}
                                                  : ContactPair{j, i, length});
    }

    /// Removes what neigh_modify exclude asks for.
    void drop_excluded(ContactPairs &pairs) const;

   private:
    const Nodes &nodes;
    const BondTable *bond_table;
    const TypeTable<ContactCoefficients> &coefficients;

    bool excluded(int i, int j) const;
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
