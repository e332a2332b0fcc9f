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

#include "peridem_cell_search.h"
#include "peridem_contact_sieve.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  class ContactList : protected Pointers {
   public:
    /// One thread's nodes, and each pair that has one of them. Walking the pairs hands every node its
    /// contacts in the order of their IDs, on any number of ranks and threads.
    struct Part {
      Range nodes{0, 0};

      /// As found at the last reneighboring, and as freed by broken bonds since. Each is sorted.
      ContactPairs found, freed;
    };

    ContactList(LAMMPS *lammps, const Nodes &known, const ContactSieve &rules, const Threads &team,
                double largest_radius);

    std::vector<Part> parts;

    /// After a reneighboring.
    void build();
    /// Makes the next build() start from nothing, as it must if bonds were cut.
    void forget() { survey_debt = HUGE_VAL; }
    /// Returns whether any pair was freed. It makes do with positions of any time since build().
    bool add_broken(const std::vector<std::pair<int, int>> &bond_ends);

    /// The overlaps between grains, other than by rounding, that involve that batch of nodes.
    Culprit overlapping(int newest) const;
    Culprit coincident() const;
    double memory_usage() const;

   private:
    /// A part's pairs as surveyed, which are sorted, and as freed since.
    struct Surveyed {
      ContactPairs pairs, freed;
    };

    const Nodes &nodes;
    const ContactSieve sieve;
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
    template <class Test> Culprit find(Test test) const;
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
