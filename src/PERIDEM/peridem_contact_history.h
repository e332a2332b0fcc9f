// SPDX-License-Identifier: GPL-2.0-only

// What the contacts remember, from one reneighboring or run to the next.
//
// A pair's memory is with one of its nodes, under the other's ID, and that of a node against a wall is
// under the wall's name. Between reneighborings each loop carries on with a copy in its own layout, and
// hands it back before any node moves in memory. Nothing here knows what the numbers mean.

#ifndef LMP_PERIDEM_CONTACT_HISTORY_H
#define LMP_PERIDEM_CONTACT_HISTORY_H

#include "peridem_contact_law.h"
#include "peridem_sample_nodes.h"

#include <set>
#include <unordered_map>

namespace LAMMPS_NS {
namespace PeriDEM {

  class ContactHistory : protected Pointers {
   public:
    /// Twice a node's ID, or an odd number for a wall.
    using Partner = std::uint64_t;

    static constexpr int MOST_PER_NODE = 1000;
    /// The longest record of one node, in doubles. A partner takes 10 bytes at most.
    static constexpr int LONGEST_RECORD = MOST_PER_NODE * (2 + ContactMemory::SIZE);

    ContactHistory(LAMMPS *lammps, Nodes &known) : Pointers(lammps), nodes(known) {}

    /// A wall is known by its normal and its group, so that it keeps its contacts when a script gives
    /// it another motion. Walls that are alike in both are told apart by their order.
    Partner name_wall(const Vec3 &normal, int groupbit);
    /// A mesh is known by a hash of its triangles instead. Its places add twice a number of so many bits.
    Partner name_mesh(std::uint64_t mark, int groupbit, int place_bits);
    void forget_wall_names() { wall_names.clear(); }

    void clear();
    /// The first node is owned. A blank memory takes no room.
    void keep_pair(int a, int b, const ContactMemory &kept) { keep(a, partner_for(b), kept); }
    void keep(int i, Partner partner, const ContactMemory &kept);

    /// As a sees it, or blank. Either node may be a ghost.
    ContactMemory recall_pair(int a, int b) const;

    /// Calls visit(partner, memory) for all that the node remembers.
    template <class Visit> void for_each_of(int i, Visit visit) const
    {
      for (int e = first[i]; e >= 0; e = entries[e].next)
        visit(entries[e].partner, entries[e].memory);
    }

    /// Calls visit(an owned node, its partner's ID, the memory as the node sees it) for the ends of all pairs.
    void for_each_end(const std::function<void(int, tagint, const ContactMemory &)> &visit) const;

    /// Gives ghosts the memories of the pairs that cross a boundary. All ranks call it.
    void share();
    /// Partners that are not in the map are forgotten.
    void renumber(const std::unordered_map<tagint, tagint> &new_id);

    void grow(int nmax) { first.resize(nmax, -1); }
    void copy(int from, int to) { first[to] = first[from]; }
    void reset(int i) { first[i] = -1; }
    /// Reading needs a node that has been reset.
    void transfer(int i, Record &record);
    double memory_usage() const;

   private:
    struct Entry {
      Partner partner;
      int next;             ///< of the same node, or -1
      short place, turn;    ///< the entries after it; the message of share() that it is in, or -1
      ContactMemory memory;
    };

    Nodes &nodes;
    std::vector<int> first;    // each node's first entry, or -1
    std::vector<Entry> entries;
    std::set<Partner> wall_names;

    // Not from the atom IDs: LAMMPS may have replaced the ghosts by the time of a hand-back.
    Partner partner_for(int i) const { return 2 * Partner(nodes.id[i]); }
    int count(int i) const { return first[i] < 0 ? 0 : entries[first[i]].place + 1; }
    const Entry *find(int i, Partner partner) const;
    bool crosses_boundary(int i, Partner partner) const;
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
