// SPDX-License-Identifier: GPL-2.0-only

// The bond kernel of precision mixed.
//
// Positions become 32-bit integers of 2^-28 spacings, which wrap around. The difference of two is exact
// wherever a fragment has gone, and the rest is in single precision. A node sums its bonds in an order
// that only their directions decide, and an absent bond adds an exact zero. So a force has the same bits
// for any width of vector, and in any tile that holds the node's partners.

#ifndef LMP_PERIDEM_BOND_STENCIL_KERNEL_H
#define LMP_PERIDEM_BOND_STENCIL_KERNEL_H

#include "peridem_bond_tile.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// Each component has an array of its own. The arrays are not a multiple of 4 KB apart, since the
  /// processor would then make loads wait for unrelated stores.
  struct StencilSpace {
    static constexpr int PLACES = StencilRows::MOST_PLACES + 10 * StencilRows::BLOCK;
    static constexpr int SLOTS = 65536 / SLOT_SCALE + 10 * StencilRows::BLOCK;

    std::uint32_t position[3][PLACES];
    float force[3][PLACES];    ///< all zero between tiles
    float share[PLACES];       ///< how much of each of the node's bonds the tile tallies
    std::uint32_t position_by_slot[3][SLOTS];
    float force_by_slot[3][SLOTS];
  };

  /// Takes one thread through one tile at a time. Most of its memory is never touched.
  class StencilKernel {
   public:
    /// Adds the members' forces to `f`. Bonds beyond their limits exert none, and their entries are
    /// returned in ascending order. The tile must have a stencil. Unless `energy` is null, it gets the
    /// members' share of what the other bonds store.
    const std::vector<int> &add_forces(const BondTile &tile, const Period &period, const double *x,
                                       double *f, double *energy);

   private:
    Scratch<StencilSpace> space;
    int cleared = 0;    // the places that have been set to zero
    std::vector<int> suspects, failures;

    void find_failures(const BondStencil &stencil, int block);
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
