// SPDX-License-Identifier: GPL-2.0-only

// The portable bond kernel. A thread follows one node through all its bonds, and so each bond is
// evaluated from both ends, to the same bits as the SIMD kernel's.
//
// A tile goes to the device when it is made, and stays there: a reneighboring sends only where its
// slots' nodes are. The device marks the bonds that break, and reports those to the host's table.

#ifndef LMP_PERIDEM_BOND_LOOP_KOKKOS_H
#define LMP_PERIDEM_BOND_LOOP_KOKKOS_H

#include "peridem_bond_loop.h"
#include "peridem_sample_nodes_kokkos.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// Tiles, as the device holds them.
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

    /// What becomes of an inverse length: one of the first two in the step in which the bond breaks.
    enum { TORN = -1, CRUSHED = -2, GONE = 0 };

    DeviceArray<Row> rows;
    DeviceArray<Slot> node;
    DeviceArray<std::uint16_t> partner;
    DeviceArray<std::uint8_t> limit_index;
    DeviceArray<double> values;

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
  };

  /// The arrays of Dilatations that the kernels need.
  struct DeviceStates {
    DeviceArray<double> scale, swelling, modulus;
  };

  class DeviceBondLoop : public BondLoop {
   public:
    /// One end of a bond that broke.
    struct Report {
      int tile, slot, partner;
      bool crushed;
      double swelling;    ///< of the slot's node, in a state-based solid
    };

    DeviceBondLoop(LAMMPS *lammps, DeviceNodes &known, BondTable &bonds, const BondModel &model) :
        BondLoop(lammps, known.host, bonds, model), device(known)
    {
    }

    void refresh(bool altered) override;
    double run(const Tally &tally) override;

   private:
    /// Where a tile of the table is.
    struct Resident {
      std::uint64_t serial = 0;
      int first_slot = 0;
    };

    /// How much of each array is taken, by tiles that are gone too.
    struct Used {
      std::size_t rows = 0, slots = 0, partners = 0, indices = 0, values = 0;
      double groups = 0;    // as the tiles had when they came
    };

    DeviceNodes &device;
    DeviceBonds resident;
    std::vector<Resident> places;
    Used used;

    DeviceArray<int> failed_in_row, report_count;
    DeviceArray<Report> reports;
    int room = 0;    // for so many reports
    DeviceArray<Vec3> owner_positions, outbox;
    std::vector<Vec3> relay;
    DeviceStates states;
    DeviceArray<double> swelling_outbox;

    void fetch_swellings() const override;
    void upload(int t);
    void list_failures();
    double break_reported(int count);
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
