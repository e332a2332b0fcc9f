// SPDX-License-Identifier: GPL-2.0-only

// The intact bonds of this rank's nodes. Both nodes of a bond list it.
//
// A node's bonds are either in a tile, which the kernel reads, or "loose": a list of partner
// IDs. They are loose when just made, edited, received or read from a restart file. Lengths and
// weights follow from the reference positions, so IDs are all that is ever sent or saved.

#ifndef LMP_PERIDEM_BOND_TABLE_H
#define LMP_PERIDEM_BOND_TABLE_H

#include "peridem_bond_tile_maker.h"
#include "peridem_util_threads.h"

#include <utility>

namespace LAMMPS_NS {
namespace PeriDEM {

  /// Counted at both ends: 2 to 20 GB.
  constexpr double MOST_BONDS_PER_RANK = 1e9;

  class BondTable : protected Pointers {
   public:
    BondTable(LAMMPS *lammps, Nodes &known) : Pointers(lammps), nodes(known) {}

    std::vector<BondTile> tiles;

    /// The owned node and its partner, for each end of a bond that the last evaluation broke.
    using Ends = std::vector<std::pair<int, int>>;
    Ends just_broken;

    int intact(int i) const
    {
      return place[i].tile < 0 ? loose[i].size() : tiles[place[i].tile].bonds(place[i].slot);
    }

    /// Only after refresh(). Look-ups are much quicker in ascending order of i, and for higher IDs.
    bool bonded(int i, tagint partner) const
    {
      return place[i].tile >= 0 && tiles[place[i].tile].has_partner(place[i].slot, partner);
    }

    /// Calls visit(partner's index, stiffness) in the order of the IDs. Only after refresh().
    template <class Visit> void for_each_bond_of(int i, Visit visit) const
    {
      if (place[i].tile < 0) return;
      const BondTile &tile = tile_of(i);
      for (int other : partner_slots(i)) {
        const BondCoefficients bond = tile.bond(tile.entry_between(place[i].slot, other));
        visit(tile.index[other], bond.weight * bond.inverse_length);
      }
    }

    /// Takes all tiles apart. Their coefficients are worked out again at the next refresh().
    void loosen_all();
    bool is_loose(int i) const { return place[i].tile < 0; }
    /// The IDs of the node's partners, in ascending order.
    std::vector<tagint> partners(int i) const;
    /// The node's bonds must be loose.
    void set_partners(int i, const std::vector<tagint> &ids) { loose[i] = PartnerList(ids); }

    // These two serve a node whose bonds are not loose.
    const BondTile &tile_of(int i) const { return tiles[place[i].tile]; }
    std::vector<int> partner_slots(int i) const { return tile_of(i).partner_slots(place[i].slot); }

    /// The number of the node's tile, and the entry there of its bond to that partner. Only after refresh().
    std::pair<int, int> find_bond(int i, tagint partner) const;

    // Each node lists the partners whose bonds broke since the last sweep for hinges, in ascending order.
    bool has_lost_partners(int i) const { return lost[i].size() > 0; }
    std::vector<tagint> lost_partners(int i) const { return lost[i].ids(); }
    void set_lost_partners(int i, const std::vector<tagint> &ids) { lost[i] = PartnerList(ids); }
    void add_lost_partner(int i, tagint partner);

    /// After a reneighboring: finds every partner, and puts loose bonds in tiles. All ranks call it.
    void refresh(const BondModel &model, const Threads &threads);

    /// Whether an owned node has a bond to one that is neither owned nor a ghost.
    bool lacks_partners() const;
    [[noreturn]] void partner_out_of_reach(const Culprit &bond) const;

    void grow(int nmax);
    void move(int from, int to);
    void reset(int i);
    /// Reading needs a node that has been reset.
    void transfer(int i, Record &record);
    double memory_usage() const;

   private:
    struct Place {
      int tile = -1, slot = 0;
    };

    /// A tile's slots, by what they hold.
    struct Census {
      int members = 0, unbonded = 0, missing = 0;
      tagint grain = 0;    ///< of some member
    };

    Nodes &nodes;
    std::vector<Place> place;
    std::vector<PartnerList> loose, lost;
    Culprit missing;
    std::uint64_t tiles_made = 0;
    std::size_t first_vacancy = 0;    // no tile before it is empty
    int tiled_since_release = 0;

    // Since all tiles were last made
    double borrowed_at_first = 0, wasted_work = 0;
    bigint last_refresh = 0;

    void loosen(int i);
    Census locate(int t);
    void note_missing(const BondTile &tile);
    double borrowed_work() const;
    bool worth_starting_afresh();
    void make_tiles(const std::vector<int> &waiting, const BondModel &model, int most_members);
    void make_tile(std::vector<int> members, TileMaker &maker, int most_members);
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
