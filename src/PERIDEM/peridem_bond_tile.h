// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_BOND_TILE_H
#define LMP_PERIDEM_BOND_TILE_H

#include "lmptype.h"
#include "peridem_bond_kernel.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// The intact bonds of some nodes, the tile's members: usually one grain. Partners that are not
  /// members have slots too, and their own tiles hold the bonds between them once more.
  ///
  /// Slots are in the order of their IDs. A reneighboring changes only `index`, which is as long as the
  /// list of nodes and not as that of bonds.
  class BondTile : public BondRows {
   public:
    // For each slot
    std::vector<tagint> id;
    std::vector<int> index;    ///< in LAMMPS's arrays
    std::vector<char> member;

    std::uint64_t serial = 0;      ///< differs for each tile that a table has made
    double borrowed_groups = 0;    ///< in rows of other nodes than members, when it was made
    bool wraps = false;            ///< whether a bond may cross a periodic boundary

    /// Makes empty rows with room for so many bonds each. `id` is set already.
    void lay_out(const std::vector<int> &lengths);
    /// Adds a partner to a row, in ascending order.
    void append(int s, int higher);

    int slots() const { return id.size(); }
    int bonds(int s) const { return links[s].lower + links[s].higher; }
    int bonds_to_higher(int s) const { return links[s].higher; }

    /// In ascending order. Those of lower IDs are searched for in the rows before, until that has cost as
    /// much as a list of them for all slots. So only one thread at a time may ask a tile.
    std::vector<int> partner_slots(int s) const;
    /// Frees that list.
    void drop_lower_partners();

    int first_entry(int s) const { return links[s].first_entry; }
    int lower_slot(int entry) const { return row[entry / HALF] / SLOT_SCALE; }
    int higher_slot(int entry) const { return partner[entry] / SLOT_SCALE; }
    /// Calls visit(lower slot, higher slot, entry). Each slot meets its partners in the order of their IDs.
    template <class Visit> void for_each_bond(Visit visit) const
    {
      for (int s = 0; s < slots(); ++s)
        for (int entry = first_entry(s); entry < first_entry(s) + bonds_to_higher(s); ++entry)
          visit(s, higher_slot(entry), entry);
    }
    /// Of the bond between two slots, which exists.
    int entry_between(int s, int other) const;
    bool has_partner(int s, tagint other) const;

    /// Removes a bond. The entries after it in its row move up.
    void erase(int entry);
    /// Removes the bonds that no member needs, from a slot that has ceased to be one.
    void abandon(int s);
    /// Closes the gaps between rows, if they have grown. That moves all entries.
    void tidy();

    double memory_usage() const;

   private:
    struct Links {
      int first_entry;
      std::uint16_t higher, lower;    // the numbers of partners with such IDs
    };

    std::vector<Links> links;
    int empty_halves = 0;

    mutable std::vector<std::uint16_t> lower_partners;
    mutable std::vector<int>
        first_lower;                     // in those, for each slot; empty while there is no list
    mutable std::size_t searched = 0;    // entries, since the list was dropped

    void list_lower_partners() const;
    void search_lower_partners(int s, int *found) const;
    bool has_higher_partner(int s, tagint other) const;
    void move_entries(int from, int to, int count);
    void make_padding(int first, int last);
    void end_at(int halves);
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
