// SPDX-License-Identifier: GPL-2.0-only

// The pairs of nodes that may touch before the next reneighboring.
//
// LAMMPS's own list would hold every bonded pair too, and bin for the horizon. This one is cut at
// each pair's rest length plus the skin, and takes a bonded pair in only when its bond breaks.
//
// Each pair stands once, sorted by lower and then higher ID. Walking the list therefore hands every
// node its contacts in the order of their IDs, on any number of ranks.

#ifndef LMP_PERIDEM_CONTACT_LIST_H
#define LMP_PERIDEM_CONTACT_LIST_H

#include "peridem_bond_table.h"

#include "peridem_contact_law.h"

#include <utility>

namespace LAMMPS_NS {
namespace PeriDEM {

  struct ContactPair {
    int a, b;    ///< a has the lower ID; one of them may be a ghost
    double rest_length;
  };

  struct ByIds {
    const tagint *id;

    template <class Pair> bool operator()(const Pair &p, const Pair &q) const
    {
      return id[p.a] != id[q.a] ? id[p.a] < id[q.a] : id[p.b] < id[q.b];
    }
  };

  class ContactList : protected Pointers {
   public:
    /// `bonds` is null if no bonds act.
    ContactList(LAMMPS *lammps, const Nodes &known, const BondTable *bonds,
                const TypeTable<ContactCoefficients> &table, bool self_contact);

    /// As found at the last reneighboring, and as freed by broken bonds since. Each is sorted.
    std::vector<ContactPair> found, freed;

    void build(double largest_radius);
    void add_broken(const std::vector<std::pair<int, int>> &bond_ends);
    double memory_usage() const;

   private:
    const Nodes &nodes;
    const BondTable *bond_table;
    const TypeTable<ContactCoefficients> &coefficients;
    bool self;

    std::vector<int> nodes_in_range(double range) const;
    bool excluded(int i, int j) const;
    double rest_length(int i, int j, double distance2, double margin, double reference2) const;
    void add(const ContactPair &pair, std::vector<ContactPair> &list) const;
    void consider(int i, int j, double distance2, std::vector<ContactPair> &doubtful);
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
