// SPDX-License-Identifier: GPL-2.0-only

// The bonds of nodes that lie on a cubic lattice. They need no list of partners and no lengths.
//
// The nodes have places along a line, row after row and layer after layer. A step in any direction of the
// lattice is then one distance along that line, and the partners of a vector of places are a vector too.
// Rows and layers interlock with no padding, since whatever is not a bond is masked.
//
// A bond leads from its tail to its head. All bonds from one row of the lattice to another are stored
// at one base: the place in the tail's row that lies beside the head. There each has three bits, its
// kind. The kind is 0 for no bond, and otherwise names the bond's limit.

#ifndef LMP_PERIDEM_BOND_STENCIL_H
#define LMP_PERIDEM_BOND_STENCIL_H

#include "peridem_util_math.h"
#include "peridem_util_tuning.h"

#include <array>

namespace LAMMPS_NS {
namespace PeriDEM {

  /// A node's place on the lattice of its grain.
  struct Site {
    double spacing;
    std::int16_t at[3];
    /// The square of the grain's longest bond, in spacings. It is 0 if no stencil can take the grain.
    std::int16_t longest2;
  };

  /// The two slots of a bond. The lower one comes first.
  using SlotPair = std::array<int, 2>;

  /// A stencil's storage, which only the stencil and its kernel see.
  struct StencilRows {
    static constexpr int LONGEST2 = 9;    ///< the square of the longest bond, in spacings
    static constexpr int KIND_BITS = 3, MOST_LIMITS = (1 << KIND_BITS) - 1;
    static constexpr int BLOCK = 16;    ///< places, the widest vector's worth
    static constexpr int MOST_PLACES = 65536;
    /// A bond's tail lies at most this many places from its base.
    static constexpr int WIDEST = 2;
    /// Up to this squared length, a tail lies at most one place from its base.
    static constexpr int NARROW2 = 4;

    /// For each squared length in spacings.
    template <class T> using ByLength = std::array<T, LONGEST2 + 1>;

    /// The bonds of a base to another row of the lattice, whose tails lie up to `width` places to each side.
    /// The last of a stencil's rows is the base's own, with `width` bonds.
    struct Row {
      int y, z, width;
      int offset;    ///< from the base to the heads
    };

    /// The row's `n`th bond. Its tail and its head are counted from the base.
    struct Direction {
      int tail, head, length2;
    };
    static constexpr Direction along_own_row(int n)
    {
      return {-(n + 2) / 2, (n + 1) / 2, (n + 1) * (n + 1)};
    }

    struct Slot {
      std::int16_t at[3];
      std::uint16_t place;
    };
    struct Block {
      std::uint16_t first_place;
      std::uint16_t used_rows;    ///< a bit for each row that has a bond
    };
    /// Slots that follow each other, and have places that do too. There are BLOCK of them at most.
    struct Run {
      std::uint16_t slot, place;
    };
    /// Slots that follow each other, and have rows of LAMMPS's arrays that do too.
    struct Span {
      int slot, index, count;
      bool members;
    };
    /// A slot that lies so many periods from its position.
    struct Image {
      int place;
      int turns[3];
    };
    /// What the kernel needs of the bonds of one length, in its own unit of length.
    struct Length {
      float limit2[BLOCK];      ///< of r^2, for each kind. No comparison holds with that of kind 0.
      float weight, inverse;    ///< over the weight of the shortest bonds, and the same over xi
    };

    /// A spacing, in the kernel's unit.
    static constexpr double UNIT = 1 << 28;

    double spacing = 0;
    int longest2 = 0;
    std::vector<Row> rows;    ///< with the largest offset first
    std::vector<Slot> slots;
    std::vector<Run> runs_by_slot, runs_by_place;
    std::vector<Span> spans;
    std::vector<Block> blocks;
    std::vector<std::uint16_t> kinds;    ///< by block, row and place
    std::vector<Length> lengths;         ///< for each squared length
    ByLength<double> weight_of{};
    std::vector<Image> images;
  };

  class BondStencil : private StencilRows {
    friend class StencilKernel;

   public:
    /// Gives a place to each slot's site. Check fits() before anything else.
    explicit BondStencil(const std::vector<Site> &sites);
    bool fits() const { return !slot_at.empty(); }

    /// Makes room for these bonds between slots. The weights are c V_i V_j.
    void reserve(const std::vector<std::pair<int, int>> &pairs, const ByLength<double> &weights);
    /// `longest` is the r / xi beyond which the bond breaks. At most MOST_LIMITS different ones may be given.
    void add(int s, int other, double longest);
    void erase(int entry);

    // An entry is a bond's number, which never changes.

    /// -1 if the slots have no bond.
    int entry_between(int s, int other) const;
    SlotPair slots_of(int entry) const;
    double inverse_length(int entry) const { return inverse_lengths[direction(entry).length2]; }
    double weight(int entry) const { return weight_of[direction(entry).length2]; }
    double longest(int entry) const { return limits[kind(entry) - 1]; }

    /// In no order.
    std::vector<int> partner_slots(int s) const;
    /// Calls visit(lower slot, higher slot, entry), in no order.
    template <class Visit> void for_each_bond(Visit visit) const
    {
      for (std::size_t b = 0; b < blocks.size(); ++b)
        for_each_entry_in(b, [&](int entry, int tail, int head, int) {
          visit(std::min(slot_at[tail], slot_at[head]), std::max(slot_at[tail], slot_at[head]),
                entry);
        });
    }

    /// The vectors of BLOCK bonds that the kernel evaluates, and the bonds that are really there.
    int vectors() const;
    int bonds() const { return intact; }

    /// After each reneighboring. `index` gives each slot's row of LAMMPS's arrays.
    void follow_indices(const std::vector<int> &index, const std::vector<char> &member);
    /// In a periodic box, after each reneighboring: finds the images of the slots that keep every bond
    /// short.
    void follow_images(const double *x, const int *index, const Period &period);

    double memory_usage() const;

   private:
    static constexpr int PER_WORD = 8;    // entries, of which five are used

    int intact = 0;
    std::int16_t row_at[4][7] = {};        // by z and y + 3; -1 if there is none
    std::vector<std::uint16_t> slot_at;    // each place
    std::vector<std::int16_t>
        block_at;                  // each BLOCK of places; -1 if the kernel has no work there
    std::vector<double> limits;    // for each kind from 1
    ByLength<double> inverse_lengths{};
    std::vector<Vec3> unwrapped;    // each slot's image at the last reneighboring

    /// A base, one of its rows, and a bond of that row. `row` is -1 beyond the stencil.
    struct Address {
      int base, row, n;
    };

    void list_rows();
    bool lay_out();
    void list_runs();
    Address address(int s, int other) const;
    int entry_at(const Address &where) const;
    int kind(int entry) const
    {
      return kinds[entry / PER_WORD] >> KIND_BITS * (entry % PER_WORD) & MOST_LIMITS;
    }
    int directions_in(int row) const
    {
      return row + 1 == int(rows.size()) ? rows[row].width : 2 * rows[row].width + 1;
    }
    Direction direction(int row, int n) const
    {
      const Row &r = rows[row];
      const int tail = n - r.width;
      return r.offset == 0 ? along_own_row(n)
                           : Direction{tail, r.offset, tail * tail + r.y * r.y + r.z * r.z};
    }
    Direction direction(int entry) const
    {
      return direction(unsigned(entry / (PER_WORD * BLOCK)) % unsigned(rows.size()),
                       entry % PER_WORD);
    }
    void join_images(const double *x, const int *index, const Period &period);

    /// Calls visit(entry, the tail's place, the head's place, the squared length), in ascending order.
    template <class Visit> void for_each_entry_in(std::size_t block, Visit visit) const
    {
      for (unsigned left = blocks[block].used_rows; left != 0; left &= left - 1) {
        const int row = lowest_bit(left), first_word = (block * rows.size() + row) * BLOCK;
        Direction ways[2 * WIDEST + 1];
        for (int n = 0; n < directions_in(row); ++n) ways[n] = direction(row, n);
        for (int lane = 0; lane < BLOCK; ++lane) {
          const int base = blocks[block].first_place + lane;
          int n = 0;
          for (unsigned word = kinds[first_word + lane]; word != 0; word >>= KIND_BITS, ++n)
            if (word & MOST_LIMITS)
              visit(PER_WORD * (first_word + lane) + n, base + ways[n].tail, base + ways[n].head,
                    ways[n].length2);
        }
      }
    }
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
