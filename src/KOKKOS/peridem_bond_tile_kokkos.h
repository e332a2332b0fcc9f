// SPDX-License-Identifier: GPL-2.0-only

// The tiles in a device's own layout. A tile is uploaded when it is made, and stays there: a reneighboring
// sends only the slots whose nodes have another index.

#ifndef LMP_PERIDEM_BOND_TILE_KOKKOS_H
#define LMP_PERIDEM_BOND_TILE_KOKKOS_H

#include "peridem_bond_tile.h"
#include "peridem_util_array_kokkos.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// What the kernels read.
  struct DeviceBonds {
    /// Value k of a row is at first + k * step. The step is 0 if its tile has one value for all.
    struct Column {
      std::size_t first;
      int step;
    };

    /// A member's bonds, in the order of the partners' IDs.
    struct Row {
      int tile, first_slot;    ///< in the table, and in `node`
      int slot, length;
      std::size_t first_partner, first_index;
      Column inverse_length, weight, longest, shortest;
      bool indexed;    ///< whether `longest` is the start of the tile's few limits
    };

    struct Slot {
      int index;
      bool member;
    };

    /// These take the place of a broken bond's inverse length: the first three in the step of the break. A sweep
    /// marks a hinge as DOOMED, and the next pass breaks it.
    enum { TORN = -1, CRUSHED = -2, HINGE = -3, DOOMED = -4, GONE = 0 };

    DeviceArray<Row> rows;
    DeviceArray<Slot> node;
    DeviceArray<std::uint16_t> partner;
    DeviceArray<std::uint8_t> limit_index;
    DeviceArray<double> values;
    DeviceArray<tagint> id;    ///< of each slot

    // For each owned node
    DeviceArray<int> row_of_node;     ///< or -1
    DeviceArray<int> has_lost_one;    ///< since the search for contacts last looked

    KOKKOS_INLINE_FUNCTION double &value(const Column &column, int k) const
    {
      return values[column.first + std::size_t(k) * column.step];
    }
    KOKKOS_INLINE_FUNCTION double upper_limit(const Row &row, int k) const
    {
      if (!row.indexed) return value(row.longest, k);
      return values[row.longest.first +
                    limit_index[row.first_index + std::size_t(k) * SlicedRows::SLICE]];
    }
    KOKKOS_INLINE_FUNCTION int partner_slot(const Row &row, int k) const
    {
      return partner[row.first_partner + std::size_t(k) * SlicedRows::SLICE];
    }

    KOKKOS_INLINE_FUNCTION tagint partner_id(const Row &row, int k) const
    {
      return id[row.first_slot + partner_slot(row, k)];
    }
    KOKKOS_INLINE_FUNCTION int partner_index(const Row &row, int k) const
    {
      return node[row.first_slot + partner_slot(row, k)].index;
    }

    /// The inverse length or the mark of the owned node i's bond to that ID, or null if its row has no such bond.
    KOKKOS_INLINE_FUNCTION double *bond_to(int i, tagint other) const
    {
      if (row_of_node[i] < 0) return nullptr;
      const Row &row = rows[row_of_node[i]];
      const auto id_at = [&](int n) {
        return partner_id(row, n);
      };
      const int k = find_key(row.length, id_at, other);
      return k < 0 ? nullptr : &value(row.inverse_length, k);
    }
    static KOKKOS_INLINE_FUNCTION bool intact(double inverse_length)
    {
      return inverse_length > 0 || inverse_length == double(DOOMED);
    }
    KOKKOS_INLINE_FUNCTION bool bonded(int i, tagint other) const
    {
      const double *bond = bond_to(i, other);
      return bond && intact(*bond);
    }
  };

  class DeviceTiles {
   public:
    DeviceBonds bonds;
    std::size_t rows() const { return used.rows; }

    /// After the table's refresh().
    void refresh(const std::vector<BondTile> &tiles, int owned);

   private:
    /// Where a tile of the table is.
    struct Resident {
      std::uint64_t serial = 0;
      int first_slot = 0;
    };

    /// How much of each array is taken, by tiles that are gone too.
    struct Used {
      std::size_t rows = 0, slots = 0, partners = 0, indices = 0, values = 0;
      double work = 0;    // that the tiles had when they came
    };

    std::vector<Resident> places;
    std::vector<DeviceBonds::Slot> slots;    // as the device has them
    DevicePatch<DeviceBonds::Slot> changes;
    Used used;

    void upload(const BondTile &tile, int t);
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
