// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_BOND_TILE_H
#define LMP_PERIDEM_BOND_TILE_H

#include "lmptype.h"
#include "peridem_bond_kernel.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// Rows of bonds, and the nodes that their slots stand for. A reneighboring changes only `index`,
  /// which is as long as the list of nodes and not as that of bonds.
  struct BondTile : BondRows {
    struct Bond {
      int slot;
      double inverse_length, weight, longest, shortest;
    };

    /// A row whose node has left, or that only fills up the last chunk.
    static constexpr int VACANT = -1;

    // For each slot
    std::vector<tagint> id;
    std::vector<int> index;              ///< in LAMMPS's arrays
    std::vector<std::uint16_t> users;    ///< the intact bonds that name it

    std::vector<int> length;    ///< for each row, or VACANT
    int built = 0, intact = 0;
    bool wraps = false;    ///< whether a bond may cross a periodic boundary

    /// Lays out the bonds, of which row r has the next length[r]. `rows`, `length`, `id` and `index`
    /// are set already.
    void fill(const std::vector<Bond> &bonds, const double *volume);

    tagint partner(int r, int k) const { return id[slot[entry(r, k)]]; }
    bool has_partner(int r, tagint other) const;

    /// Removes failed bonds, and closes the gaps they leave.
    void remove(const std::vector<BondFailure> &failures);
    void vacate(int r);
    double memory_usage() const;

   private:
    void shorten(int r, int new_length);
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
