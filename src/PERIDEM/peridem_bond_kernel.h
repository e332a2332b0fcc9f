// SPDX-License-Identifier: GPL-2.0-only

// The SIMD bond kernel. It evaluates a bond once, and hands its force to both nodes.
//
// Rows come in the order of their nodes' IDs, and so do the partners in a row. A node therefore sums
// its bonds to lower IDs one by one in that order, and then those to higher IDs. The sums have the
// same bits however the nodes are split into tiles or ranks, and however wide the vectors are.

#ifndef LMP_PERIDEM_BOND_KERNEL_H
#define LMP_PERIDEM_BOND_KERNEL_H

#include "peridem_measure_tally.h"

#include <cstdint>
#include <vector>

namespace LAMMPS_NS {
namespace PeriDEM {

  /// The kernel takes bonds in groups of this many, the widest vector's worth.
  constexpr int GROUP = 8;
  /// A row is stored in halves of groups, which pad the short rows of fragments far less.
  constexpr int HALF = GROUP / 2;
  /// The kernel reads this many groups past the last one.
  constexpr int GROUPS_AHEAD = 4;

  /// Bonds name a node by its slot in a tile, times the doubles in a Point, which is how the processor
  /// can address it. In 16 bits, that leaves this many slots, and one more for each lane of padding.
  constexpr int SLOT_SCALE = 4;
  constexpr int MOST_SLOTS = 65536 / SLOT_SCALE - GROUP;

  /// A property of each bond, which is stored only once if all have the same.
  struct BondValues {
    std::vector<double> values;

    bool uniform() const { return values.size() == GROUP; }
    double operator[](int entry) const { return values[uniform() ? 0 : entry]; }
  };

  /// Intact bonds, each in the row of its node with the lower ID. The entries that fill up a row's last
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
    /// Each entry then names its own with a byte. So that the kernel seldom has to look it up, limit k
    /// is at least that lowest one plus k rises.
    std::vector<double> limits;
    std::vector<std::uint8_t> limit_index;
    double limit_rise = 0;

    /// A packed tile has only its different inverse lengths, 0 first, and each entry names its own.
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

  /// A vector, as one aligned load brings it.
  struct Point {
    Vec3 value;
    double share;    ///< of a position: how much of each of the node's bonds the tile tallies
  };

  /// What the kernel reads and writes for each slot.
  struct TileSpace {
    /// The processor takes a load for dependent on a store that is a multiple of 4 KB away, so the
    /// arrays are longer than that by an odd amount.
    static constexpr int SIZE = MOST_SLOTS + GROUP + 65;

    Point position[SIZE];
    Point from_lower[SIZE], from_higher[SIZE];    ///< the forces of partners with such IDs
    Point state[SIZE];    ///< of the state-based solid: the scale in x, and the swelling in y
  };

  /// Puts those rows of x into the slots, with shares of 0. It only prefetches f.
  void load_positions(const double *x, const double *f, const int *index, int slots,
                      TileSpace &space);
  /// Adds the members' forces to their rows of f, and leaves all slots' at zero.
  void unload_forces(double *f, const int *index, const char *member, int slots, TileSpace &space);

  /// Adds to the forces, which start at zero. Leaves out the entries that are beyond their limits, lists
  /// them in ascending order in `failures`, which has room for all, and returns their number. `period`
  /// is null if no bond crosses a periodic boundary.
  int sum_bonds(const BondRows &bonds, const Period *period, TileSpace &space, int *failures);

  /// Returns the tile's share, with the virial if that is wanted. If there is a `by_slot`, adds each whole
  /// bond to it, at both nodes. `states` is true for the state-based solid.
  EnergyVirial tally_bonds(const BondRows &bonds, const Period *period, const TileSpace &space,
                           bool states, bool virial, EnergyVirial *by_slot);

  /// Whether the compiler has joined multiplications and additions, and so changed their rounding.
  bool bond_kernel_fuses();
  /// The instruction set that the kernel uses on this processor.
  const char *bond_kernel_target();

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
