// SPDX-License-Identifier: GPL-2.0-only

// The bond loop.
//
// Each SIMD lane works for one node, and adds that node's bonds one after another in the order of
// their partners' IDs. It uses only correctly rounded operations. So a node's force has the same
// bits whichever nodes share its vector, however wide that is, and on any number of ranks.

#ifndef LMP_PERIDEM_BOND_KERNEL_H
#define LMP_PERIDEM_BOND_KERNEL_H

#include "peridem_period.h"

#include <cstdint>
#include <vector>

namespace LAMMPS_NS {
namespace PeriDEM {

  /// Rows are interleaved in chunks of this many, the widest vector's worth.
  constexpr int CHUNK_ROWS = 8;

  /// A position and a volume, as one aligned load brings them.
  struct Point {
    Vec3 position;
    double volume;
  };

  /// The intact bonds of a few hundred nodes, a row for each.
  ///
  /// Bonds name their partners by slot in an array of Points, in which row r is slot r. Bond k of a
  /// row is at entry(r, k). Entries past a row's end name the row itself, and have inverse_length 0.
  struct BondRows {
    int rows = 0;                    ///< a multiple of CHUNK_ROWS
    std::vector<int> first_entry;    ///< for each chunk
    std::vector<int> columns;        ///< for each chunk, the length of its longest row

    std::vector<std::uint16_t> slot;
    std::vector<double> inverse_length;

    /// A bond's c V_i V_j is its row's scale times its weight. Most tiles store no weights: then the
    /// weight is the partner's volume, and no bond breaks in compression.
    std::vector<double> scale, weight;

    /// The values of r / xi beyond which a bond breaks, for each entry or else for each row.
    std::vector<double> longest, shortest;
    bool limits_by_entry = false;

    int entry(int r, int k) const
    {
      return first_entry[r / CHUNK_ROWS] + k * CHUNK_ROWS + r % CHUNK_ROWS;
    }
  };

  /// A bond that the kernel found beyond its limit, and left out of the sums.
  struct BondFailure {
    int row, entry;
    bool crushed;    ///< in compression
  };

  /// What the kernel gives for each row, before the row's scale is applied. The energy and the virial
  /// are those of whole bonds.
  struct BondSums {
    enum { FX, FY, FZ, ENERGY, XX, YY, ZZ, XY, XZ, YZ, COUNT };

    std::vector<double> values;    ///< COUNT arrays, one after another
    std::vector<BondFailure> failures;
  };

  /// `period` is null if no bond crosses a periodic boundary. Only `tally` fills the energy and virial.
  void sum_bonds(const BondRows &bonds, const Point *points, const Period *period, bool tally,
                 BondSums &sums);

  /// The instruction set that sum_bonds uses on this processor.
  const char *bond_kernel_target();

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
