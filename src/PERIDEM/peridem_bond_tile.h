// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_BOND_TILE_H
#define LMP_PERIDEM_BOND_TILE_H

#include "lmptype.h"
#include "peridem_bond_stencil.h"

#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

namespace LAMMPS_NS {
namespace PeriDEM {

  /// The kernel takes bonds in groups of this many, the widest vector's worth.
  constexpr int GROUP = 8;
  /// A row is stored in halves of groups, which pad the short rows of fragments far less.
  constexpr int HALF = GROUP / 2;
  /// The kernel reads this many groups past the last one.
  constexpr int GROUPS_AHEAD = 4;

  /// Bonds name a node by its slot in a tile, times the 4 doubles that the kernel has for a slot, so that the
  /// number serves as an address. In 16 bits, that leaves this many slots, and one more for each lane of padding.
  constexpr int SLOT_SCALE = 4;
  constexpr int MOST_SLOTS = 65536 / SLOT_SCALE - GROUP;

  /// A property of each bond, which is stored only once if all have the same.
  struct BondValues {
    std::vector<double> values;

    bool uniform() const { return values.size() == GROUP; }
    double operator[](int entry) const { return values[uniform() ? 0 : entry]; }
  };

  /// A tile's storage, which only the tile and the SIMD kernel see.
  ///
  /// Each bond is in the row of its node with the lower ID. The entries that fill up a row's last
  /// half have an inverse length of 0.
  struct BondRows {
    int groups = 0;
    std::vector<std::uint16_t> row;    ///< for each half, a scaled slot

    // For each entry
    std::vector<std::uint16_t> partner;    ///< a scaled slot
    std::vector<double> inverse_length;
    BondValues weight;               ///< c V_i V_j
    BondValues longest, shortest;    ///< the values of r / xi beyond which it breaks

    /// If the tile has few different upper limits, as with flaws, `longest` is only the lowest of them.
    /// Each entry then has a byte k that is its place in `limits`. Its limit is at least the lowest one
    /// plus k times `limit_rise`, so the kernel has to look it up only for a bond that is about to break.
    std::vector<double> limits;
    std::vector<std::uint8_t> limit_index;
    double limit_rise = 0;

    /// A packed tile has only its different inverse lengths, 0 first, and each entry has its place among them.
    std::vector<std::uint16_t> length_index;

    bool packed() const { return !length_index.empty(); }
    double inverse(int entry) const
    {
      return inverse_length[packed() ? length_index[entry] : entry];
    }
    bool indexed() const { return !limits.empty(); }
    double upper_limit(int entry) const
    {
      return indexed() ? limits[limit_index[entry]] : longest[entry];
    }
    bool crushable() const { return !shortest.uniform() || shortest[0] > 0; }
    bool simple_limits() const { return longest.uniform() && !crushable(); }
  };

  struct BondCoefficients {
    double inverse_length;
    double weight;               ///< c V_i V_j
    double shortest, longest;    ///< the values of r / xi beyond which the bond breaks
  };

  /// The intact bonds of some nodes, the tile's members: usually one grain. Partners that are not
  /// members have slots too, and their own tiles hold the bonds between them once more.
  ///
  /// Slots are in the order of their IDs. A reneighboring changes only `index`, so it costs nothing
  /// for each bond. A bond is known by its entry, a number that holds until the tile next loses a bond.
  ///
  /// The bonds are in rows, or else in a stencil.
  class BondTile : private BondRows {
    friend class BondKernel;
    friend class StencilKernel;

   public:
    // For each slot
    std::vector<tagint> id;
    std::vector<int> index;    ///< in LAMMPS's arrays
    std::vector<char> member;

    std::uint64_t serial = 0;    ///< differs for each tile that a table has made
    double borrowed_work =
        0;                 ///< in the rows of other nodes than members, when the tile was made
    bool wraps = false;    ///< whether a bond may cross a periodic boundary

    /// Stores the bonds, once `id` and `member` are set. A bond is its lower and its higher slot, and those
    /// of one lower slot come in ascending order. `coefficients` is asked in the order of for_each_bond().
    /// `compact` saves memory, at a little cost in speed.
    void fill(const std::vector<std::pair<int, int>> &pairs,
              const std::function<BondCoefficients(int, int)> &coefficients, bool compact);
    /// The same, into a stencil that has a site for each slot. It asks only for each bond's upper limit, in
    /// the order of the pairs, which must be sorted.
    void fill(std::unique_ptr<BondStencil> sites, const std::vector<std::pair<int, int>> &pairs,
              const std::function<BondCoefficients(int, int)> &coefficients,
              const StencilRows::ByLength<double> &weights);

    bool has_stencil() const { return stencil != nullptr; }
    /// After a reneighboring has changed `index` and `member`.
    void follow_indices();
    /// In a periodic box, after each reneighboring. `x` has the owners' positions.
    void follow_boundaries(const double *x, const Period &period, double skin);

    /// A measure of the time that one pass over the bonds takes, or 0 if there is nothing to do.
    int work() const { return stencil ? (stencil->bonds() + GROUP - 1) / GROUP : groups; }

    int slots() const { return id.size(); }
    int bonds(int s) const { return links[s].lower + links[s].higher; }

    /// In ascending order. Partners of lower IDs are searched for in the earlier rows. Once the searches have cost
    /// as much as a list of such partners, the tile makes that list. So only one thread at a time may ask.
    /// The next reneighboring frees the list.
    std::vector<int> partner_slots(int s) const;
    /// Frees that list at once.
    void forget_lower_partners() const;

    SlotPair slots_of(int entry) const
    {
      if (stencil) return stencil->slots_of(entry);
      return {{row[entry / HALF] / SLOT_SCALE, higher_slot(entry)}};
    }
    BondCoefficients bond(int entry) const
    {
      if (stencil)
        return {stencil->inverse_length(entry), stencil->weight(entry), 0, stencil->longest(entry)};
      return {inverse(entry), weight[entry], shortest[entry], upper_limit(entry)};
    }
    /// Calls visit(lower slot, higher slot, entry). In rows, each slot meets its partners in the order of
    /// their IDs.
    template <class Visit> void for_each_bond(Visit visit) const
    {
      if (stencil) return stencil->for_each_bond(visit);
      for (int s = 0; s < slots(); ++s)
        for (int entry = links[s].first_entry, end = entry + links[s].higher; entry < end; ++entry)
          visit(s, higher_slot(entry), entry);
    }
    /// The slot of a node, or -1. The search begins at another slot.
    int slot_of(tagint node, int near) const;
    /// The two slots must have a bond.
    int entry_between(int s, int other) const;
    bool has_partner(int s, tagint other) const;

    /// Removes a bond. Lower entries keep their numbers.
    void erase(int entry);
    /// Removes the bonds that no member needs, from a slot that has ceased to be one.
    void abandon(int s);
    /// Frees the room of lost bonds, if there is much of it. That renumbers all entries.
    void tidy();

    double memory_usage() const;

   private:
    struct Links {
      int first_entry;
      std::uint16_t higher, lower;    // the numbers of partners with such IDs
    };

    std::vector<Links> links;
    int empty_halves = 0;
    std::unique_ptr<BondStencil> stencil;

    mutable std::vector<std::uint16_t> lower_partners;
    mutable std::vector<int> first_lower;    // of each slot in that list, if there is one
    mutable std::size_t searched = 0;        // entries, since the list was dropped

    int higher_slot(int entry) const { return partner[entry] / SLOT_SCALE; }
    void lay_out(const std::vector<std::pair<int, int>> &pairs);
    void index_limits();
    void pack_lengths();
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
