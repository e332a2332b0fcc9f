// SPDX-License-Identifier: GPL-2.0-only

// The SIMD bond kernel. It evaluates a bond once, and hands its force to both nodes.
//
// Rows come in the order of their nodes' IDs, and so do the partners in a row. A node therefore sums
// its bonds to lower IDs one by one in that order, and then those to higher IDs. The sums have the
// same bits however the nodes are split into tiles or ranks, and however wide the vectors are.

#ifndef LMP_PERIDEM_BOND_KERNEL_H
#define LMP_PERIDEM_BOND_KERNEL_H

#include "peridem_bond_law_scalar.h"
#include "peridem_bond_tile.h"
#include "peridem_measure_tally.h"

#include <memory>

namespace LAMMPS_NS {
namespace PeriDEM {

  /// A vector, as one aligned load brings it.
  struct Point {
    Vec3 value;
    double share;    ///< in a position, how much of each of the node's bonds the tile tallies
  };

  /// What the kernel reads and writes for each slot.
  struct TileSpace {
    /// The processor makes a load wait for a store that is a multiple of 4 KB away. So the arrays are
    /// longer than such a multiple, by an odd amount.
    static constexpr int SIZE = MOST_SLOTS + GROUP + 65;

    Point position[SIZE];
    Point from_lower[SIZE], from_higher[SIZE];    ///< the sums over partners with such IDs
    NodeValues values[SIZE];
  };

  /// Takes one thread through one tile at a time. Most of its memory is never touched.
  class BondKernel {
   public:
    /// What Highway has compiled for one law and this processor's instruction set.
    struct Loops {
      void (*load)(const double *, const double *, const int *, int, TileSpace &);
      void (*unload)(double *, const int *, const char *, int, TileSpace &);
      int *(*pass[2])(const BondRows &, const Period *, TileSpace &, int *);
      EnergyVirial (*tally)(const BondRows &, const Period *, const TileSpace &, bool,
                            EnergyVirial *);
      bool
          fuses;    ///< whether the compiler has joined multiplications and additions, which rounds otherwise
      const char *instruction_set;
    };

    /// A law is its place in BondLaws.
    static Loops loops_for(int law);
    explicit BondKernel(int law);

    /// Begins a pass over the tile. `wrapping` is null if no bond crosses a periodic boundary, and `values` if
    /// the pass reads none. The forces `f` are only prefetched.
    void load(const BondTile &next, const Period *wrapping, const double *x, const double *f,
              const NodeValues *values);

    /// Adds up each slot's terms or forces. If bonds break in this pass, it leaves out those that are beyond
    /// their limits, and returns their number.
    int sum(BondPass pass);
    /// The entries of those bonds, in ascending order.
    int failure(int k) const { return failures[k]; }
    /// A bond's present length.
    double distance(int entry) const;

    // A pass ends with one of these, which leave the sums at zero. Every slot's sum has to be taken.
    double take_sum(int slot)
    {
      double &lower = space->from_lower[slot].value.x, &higher = space->from_higher[slot].value.x;
      const double total = lower + higher;
      lower = higher = 0;
      return total;
    }
    void add_forces(double *f);

    /// After the pass of the forces: adds to the members' own tallies, and returns the tile's share of the totals.
    EnergyVirial tally(const Tally &wanted);

   private:
    Loops loops;
    Scratch<TileSpace> space;
    int cleared = 0;    // the slots whose sums have been set to zero
    std::unique_ptr<int[]> failures;
    std::size_t room = 0;    // for so many failures
    std::vector<EnergyVirial> by_slot;
    const BondTile *tile = nullptr;
    const Period *period = nullptr;
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
