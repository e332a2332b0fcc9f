// SPDX-License-Identifier: GPL-2.0-only

// The intact bonds of this rank's nodes. Both nodes of a bond list it.
//
// A node's bonds are either a row of a tile, which the kernel reads, or "loose": a list of partner
// IDs. They are loose when just made, edited, received or read from a restart file. Lengths and
// weights follow from the reference positions, so IDs are all that is ever sent or saved.

#ifndef LMP_PERIDEM_BOND_TABLE_H
#define LMP_PERIDEM_BOND_TABLE_H

#include "peridem_bond_tile.h"
#include "peridem_collective.h"
#include "peridem_nodes.h"

#include <memory>

namespace LAMMPS_NS {
namespace PeriDEM {

  constexpr int MOST_BONDS_PER_NODE = 5000;
  /// Counted at both ends: about 10 GB.
  constexpr double MOST_BONDS_PER_RANK = 1e9;

  /// Few enough for a tile's points to stay in the cache, and many enough for each to be used often.
  constexpr int TILE_ROWS = 512;

  class BondTable : protected Pointers {
   public:
    BondTable(LAMMPS *lammps, Nodes &known) : Pointers(lammps), nodes(known) {}

    std::vector<BondTile> tiles;

    int intact(int i) const
    {
      return place[i].tile < 0 ? loose_count(i) : tiles[place[i].tile].length[place[i].row];
    }

    // Only after refresh()
    bool has_row(int i) const { return place[i].tile >= 0; }
    bool bonded(int i, tagint partner) const
    {
      return has_row(i) && tiles[place[i].tile].has_partner(place[i].row, partner);
    }

    /// Look-ups are much quicker in ascending order of this.
    std::uint64_t memory_order(int i) const
    {
      return std::uint64_t(place[i].tile + 1) * TILE_ROWS + place[i].row;
    }

    /// Takes all tiles apart. Their coefficients are worked out again at the next refresh().
    void loosen_all();
    /// A loose node's partner IDs, which must stay in ascending order.
    std::vector<tagint> &partners(int i);

    /// After a reneighboring: finds every partner, and puts loose bonds in tiles. All ranks call it.
    void refresh(const BondModel &model);
    /// Finds the tiles that reach across a periodic boundary, from the owners' positions.
    void find_wrapping(const double *x, const Period &period);

    [[noreturn]] void partner_out_of_reach(const Culprit &bond) const;

    void grow(int nmax);
    void move(int from, int to);
    void reset(int i);
    void write(int i, RecordWriter &record) const;
    void read(int i, RecordReader &record);
    double memory_usage() const;

   private:
    struct Place {
      int tile = -1, row = 0;
    };

    Nodes &nodes;
    std::vector<Place> place;
    std::vector<std::unique_ptr<std::vector<tagint>>> loose;    // nearly always null, and so small
    int arrivals = 0;                                           ///< since all tiles were last made
    Culprit missing;

    int loose_count(int i) const { return loose[i] ? loose[i]->size() : 0; }
    tagint partner(int i, int k) const
    {
      return place[i].tile < 0 ? (*loose[i])[k] : tiles[place[i].tile].partner(place[i].row, k);
    }

    template <class Choose> void loosen(Choose chosen);
    void locate(int t);
    std::vector<int> loose_nodes_in_order(const BondModel &model) const;
    void make_tiles(const BondModel &model);
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
