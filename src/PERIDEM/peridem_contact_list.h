// SPDX-License-Identifier: GPL-2.0-only

// The pairs of nodes that may touch before the next reneighboring.
//
// LAMMPS's own list would hold every bonded pair too, and bin for the horizon. This one is cut at
// each pair's rest length plus the skin, and takes a bonded pair in only when its bond breaks.
//
// The fastest node decides when LAMMPS reneighbors, and in rubble most others have hardly moved by
// then. So a survey lists the pairs within a wider range, now and then. A reneighboring picks from
// that, and searches only around the strays: ghosts, arrivals, and nodes that have moved further than
// the survey allowed for.

#ifndef LMP_PERIDEM_CONTACT_LIST_H
#define LMP_PERIDEM_CONTACT_LIST_H

#include "atom.h"
#include "peridem_bond_table.h"
#include "peridem_contact_law.h"
#include "peridem_contact_pairs.h"
#include "peridem_contact_rule.h"
#include "peridem_util_cell_search.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// What neigh_modify exclude asks for.
  std::vector<Exclusion> exclusions_of(const LAMMPS *lmp);

  /// Applies the rule of contact to the host's nodes and bonds.
  class ContactRule : protected Pointers {
   public:
    /// `bonds` is null if no bonds act.
    ContactRule(LAMMPS *lammps, const Nodes &known, const BondTable *bonds,
                const TypeTable<ContactCoefficients> &table, bool self_contact) :
        Pointers(lammps),
        self(self_contact), nodes(known), bond_table(bonds), coefficients(table)
    {
    }

    const bool self;

    /// Collects the pairs that have no bond, and could touch if they closed by a margin.
    class Candidates {
     public:
      Candidates(const ContactRule &with, double closing) : rule(with), margin(closing) {}

      /// At least one of the nodes is owned.
      void consider(int i, int j, double distance2)
      {
        if (j < i) std::swap(i, j);
        const Nodes &known = rule.nodes;
        if (!known.same_grain(i, j)) return rule.add(i, j, HUGE_VAL, distance2, margin, kept);

        // If either node has lost no bond, the reference distance tells that the pair is bonded.
        const auto whole = [&known](int node) {
          return (known.broken[node] | known.cut[node]) == 0;
        };
        const double reference2 = norm2(known.reference_offset(i, j));
        if (rule.self &&
            !(rule.bond_table && (whole(i) || (j < rule.atom->nlocal && whole(j))) &&
              reference2 < square(known.batches[known.batch[i]].bonded_within)))
          rule.add(i, j, reference2, distance2, margin, rule.bond_table ? doubtful : kept);
      }

      /// In no order.
      ContactPairs finish();

     private:
      const ContactRule &rule;
      double margin;
      ContactPairs kept, doubtful;
    };

    /// Appends a pair that has no bond, if it could touch. `reference2` is infinite between grains.
    void add(int i, int j, double reference2, double distance2, double margin,
             ContactPairs &pairs) const
    {
      const double length =
          rest_length_of(coefficients(atom->type[i], atom->type[j]).radius, reference2);
      if (!could_touch(length, distance2, margin)) return;
      pairs.push_back(atom->tag[i] < atom->tag[j] ? ContactPair{i, j, length}
                                                  : ContactPair{j, i, length});
    }

    /// Removes what neigh_modify exclude asks for.
    void drop_excluded(ContactPairs &pairs) const;

   private:
    const Nodes &nodes;
    const BondTable *bond_table;
    const TypeTable<ContactCoefficients> &coefficients;
  };

  class ContactList : protected Pointers {
   public:
    /// One thread's nodes, and each pair that has one of them. Walking the pairs hands every node its
    /// contacts in the order of their IDs, on any number of ranks and threads.
    struct Part {
      Range nodes{0, 0};

      /// As found at the last reneighboring, and as freed by broken bonds since. Each is sorted.
      ContactPairs found, freed;
    };

    ContactList(LAMMPS *lammps, const Nodes &known, const ContactRule &given, const Threads &team,
                double largest_radius);

    std::vector<Part> parts;

    /// After a reneighboring.
    void build();
    /// Makes the next build() start from nothing, as it must if bonds were cut.
    void forget() { survey_debt = HUGE_VAL; }
    /// Takes in the pairs that broken bonds have freed.
    void add_broken(const std::vector<std::pair<int, int>> &bond_ends);

    double memory_usage() const;

   private:
    /// A part's pairs as surveyed, which are sorted, and as freed since.
    struct Surveyed {
      ContactPairs pairs, freed;
    };

    const Nodes &nodes;
    const ContactRule rule;
    const Threads &threads;
    const double radius;

    // For each index that was an owned node's at the survey
    std::vector<Vec3> surveyed_at;
    std::vector<tagint> surveyed_id;    // 0 once the node has been seen to leave that index
    std::vector<char> settled;

    CellSearch cells;
    std::vector<Surveyed> surveyed;
    double skin = 0, slack = 0;
    double survey_debt = HUGE_VAL;    // what the strays have cost since, in nodes surveyed

    void share_out_nodes();
    int part_of(int i) const;
    bool was_surveyed(int i) const;
    void survey();
    std::vector<int> find_strays();
    void add_near_ghosts(std::vector<int> &strays) const;
    std::vector<ContactPairs> search_around(const std::vector<int> &strays) const;
    void pick_surveyed(const ContactPairs &candidates, ContactPairs &picked) const;
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
