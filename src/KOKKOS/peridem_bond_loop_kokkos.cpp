// SPDX-License-Identifier: GPL-2.0-only

// The portable bond kernel. A thread follows one node through all its bonds, and so each bond is
// evaluated from both ends, to the same bits as the SIMD kernel's.
//
// The device marks the bonds that break, hinges too, and reports those to the host's table.

#include "peridem_step_backend_kokkos.h"
#include "update.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// One pass over the bonds of one row.
  template <class Law, BondPass PASS> struct BondPassKernel {
    static constexpr bool SUMS = PASS == BondPass::SUMS, BREAKS = PASS == Law::BREAKS_IN;

    DeviceAtoms atoms;
    DeviceBonds bonds;
    Period period;
    const Vec3 *owner_positions;    // only in a periodic box
    NodeValues *values;
    DeviceArray<int> failed_in_row;
    DeviceArray<EnergyVirial> tallies;
    bool tallying, in_setup;

    KOKKOS_INLINE_FUNCTION Vec3 position(int i) const
    {
      return period.any() ? owner_positions[i] : atoms.x[i];
    }

    /// Marks a bond whose r / xi, which is `over` / `under`, is beyond its limits.
    KOKKOS_INLINE_FUNCTION bool fails(const DeviceBonds::Row &row, int k, const BondEnds &ends,
                                      double over, double under) const
    {
      const double given = bonds.upper_limit(row, k);
      const bool torn = bond_longer_than(SUMS ? given : Law::upper_limit(given, ends), over, under);
      if (!torn && !bond_shorter_than(bonds.value(row.shortest, k), over, under)) return false;
      bonds.value(row.inverse_length, k) = torn ? DeviceBonds::TORN : DeviceBonds::CRUSHED;
      return true;
    }

    KOKKOS_INLINE_FUNCTION Count operator()(int r) const
    {
      const DeviceBonds::Row row = bonds.rows[r];
      const int i = bonds.node[row.first_slot + row.slot].index;
      if (BREAKS) failed_in_row[r] = 0;
      if (!bonds.node[row.first_slot + row.slot].member) return {0};

      const Vec3 here = position(i);
      Vec3 from_lower{0, 0, 0}, from_higher{0, 0, 0};
      EnergyVirial tally{};
      int failed = 0;
      for (int k = 0; k < row.length; ++k) {
        // The pass that breaks bonds also clears the marks of those that broke a step ago.
        const double inverse_length = bonds.value(row.inverse_length, k);
        if (BREAKS && inverse_length < 0) {
          const bool hinge = inverse_length == double(DeviceBonds::DOOMED);
          bonds.value(row.inverse_length, k) = hinge ? DeviceBonds::HINGE : DeviceBonds::GONE;
          failed += hinge;
        }
        if (inverse_length <= 0) continue;

        const int other = bonds.partner_slot(row, k), j = bonds.node[row.first_slot + other].index;
        const Vec3 offset = period.nearest(position(j) - here);
        const double distance = std::sqrt(bond_distance_squared(offset.x, offset.y, offset.z));
        const double over = SUMS ? distance : inverse_length,
                     under = 1 / (SUMS ? inverse_length : distance);
        const BondEnds ends = SUMS ? BondEnds() : bond_ends<Law>(values, i, j);
        if (BREAKS && fails(row, k, ends, over, under)) {
          ++failed;
          continue;
        }

        // The sums travel in the x of the forces.
        const double weight = bonds.value(row.weight, k);
        const Vec3 force = SUMS ? Vec3{Law::term(distance, under) * weight, 0, 0}
                                : Law::pull(inverse_length, under, ends) * weight * offset;
        if (other < row.slot)
          from_lower = from_lower + force;
        else
          from_higher = from_higher + force;
        if (SUMS || !tallying) continue;
        const double energy =
            Law::energy((inverse_length - under) * distance, inverse_length, ends);
        tally.add(1, EnergyVirial::of(weight * energy / 2, -1 * offset, force));
      }
      if (SUMS) Law::take_sum(values[i], from_lower.x + from_higher.x, in_setup);
      if (!SUMS) atoms.f.add(i, from_lower + from_higher);
      if (!SUMS && tallying) tallies[i] = tally;
      if (BREAKS) failed_in_row[r] = failed;
      if (failed > 0) bonds.has_lost_one[i] = 1;
      return {double(failed)};
    }
  };

  /// One end of a bond that broke.
  struct BondReport {
    int tile, slot, partner;
    BondLoop::Cause cause;
    double length;
    NodeValues values;    ///< of the slot's node, if the law has any
  };

  struct ReportKernel {
    DeviceAtoms atoms;
    DeviceBonds bonds;
    Period period;
    DeviceArray<int> failed_in_row, count;
    DeviceArray<BondReport> reports;
    int room;
    const NodeValues *values;

    KOKKOS_INLINE_FUNCTION void operator()(int r) const
    {
      if (failed_in_row[r] == 0) return;
      const DeviceBonds::Row row = bonds.rows[r];
      int next = Kokkos::atomic_fetch_add(&count[0], failed_in_row[r]);
      for (int k = 0; k < row.length && next < room; ++k) {
        const double mark = bonds.value(row.inverse_length, k);
        if (mark >= 0) continue;
        const int i = bonds.node[row.first_slot + row.slot].index;
        reports[next++] = {row.tile,
                           row.slot,
                           bonds.partner_slot(row, k),
                           mark == double(DeviceBonds::TORN)        ? BondLoop::Cause::TORN
                               : mark == double(DeviceBonds::HINGE) ? BondLoop::Cause::HINGE
                                                                    : BondLoop::Cause::CRUSHED,
                           norm(period.nearest(atoms.x[bonds.partner_index(row, k)] - atoms.x[i])),
                           values ? values[i] : NodeValues()};
      }
    }
  };

  /// Marks both ends of each hinge. A thread takes every SHARE-th bond of one node.
  struct HingeKernel {
    static constexpr int SHARE = 32;

    DeviceAtoms atoms;
    DeviceBonds bonds;
    HingeRule<tagint> rule;
    DeviceArray<char> breaks_hinges;
    int types;

    struct Row {
      const DeviceBonds &bonds;
      const DeviceBonds::Row &own;

      KOKKOS_INLINE_FUNCTION int size() const { return own.length; }
      KOKKOS_INLINE_FUNCTION tagint id(int k) const { return bonds.partner_id(own, k); }
      KOKKOS_INLINE_FUNCTION int index(int k) const { return bonds.partner_index(own, k); }
      KOKKOS_INLINE_FUNCTION bool intact(int k) const
      {
        return DeviceBonds::intact(bonds.value(own.inverse_length, k));
      }
    };

    // A marked bond still counts as intact, so the order of the threads does not matter.
    KOKKOS_INLINE_FUNCTION void operator()(int thread) const
    {
      const SweptNode<tagint> &node = rule.nodes[thread / SHARE];
      const int i = node.index;
      if (i >= rule.owned || bonds.row_of_node[i] < 0) return;
      const Row row{bonds, bonds.rows[bonds.row_of_node[i]]};
      const auto bonded = [&](int j, tagint id) {
        return bonds.bonded(j, id);
      };
      for (int k = thread % SHARE; k < row.size(); k += SHARE) {
        if (!row.intact(k)) continue;
        const int j = row.index(k);
        if (!breaks_hinges[(atoms.type(i) - 1) * types + atoms.type(j) - 1]) continue;
        if (!rule.is_hinge(node, row, k, bonded)) continue;
        bonds.value(row.own.inverse_length, k) = DeviceBonds::DOOMED;
        if (j < rule.owned) *bonds.bond_to(j, node.id) = DeviceBonds::DOOMED;
      }
    }
  };

  class DeviceBondLoop : public BondLoop {
   public:
    DeviceBondLoop(LAMMPS *lammps, Sample &sample, DeviceSample &known) :
        BondLoop(lammps, sample), device(known.nodes), resident(known.tiles)
    {
      std::vector<char> by_types;
      for (const BondMaterial &m : model.material) by_types.push_back(model.breaks_hinges(m));
      breaks_hinges.upload(by_types);
    }

    void refresh(bool altered) override
    {
      BondLoop::refresh(altered);
      resident.refresh(table.tiles, atom->nlocal);
      failed_in_row.reserve(resident.rows());
    }

   protected:
    template <class Law> double evaluate(const Tally &tally);
    void fetch_values() const override { device.fetch(*store->values.column); }
    Failures sweep(const Losses &losses) override;

   private:
    DeviceNodes &device;
    DeviceTiles &resident;
    DeviceArray<int> failed_in_row, report_count;
    DeviceArray<BondReport> reports;
    DeviceArray<char> breaks_hinges;    // for each pair of types
    DeviceArray<SweptNode<tagint>> swept;
    DeviceArray<tagint> swept_ids;
    Field<Vec3> owner_positions{};
    int room = 0;    // for so many reports

    void list_failures()
    {
      reports.reserve(room);
      report_count.assign(1, 0);
      Kokkos::parallel_for("peridem:report", DevicePolicy(0, resident.rows()),
                           ReportKernel{device.atoms(), resident.bonds, nodes.period(),
                                        failed_in_row, report_count, reports, room,
                                        values() ? device.read(store->values) : nullptr});
    }

    template <class Law, BondPass PASS>
    void run_pass(const char *label, const DeviceArray<EnergyVirial> &tallies, bool tallying,
                  int &failed)
    {
      const Period period = nodes.period();
      const NodeValues *on_device = !Law::HAS_VALUES ? nullptr
          : PASS == BondPass::SUMS                   ? device.write(store->values)
                                                     : device.read(store->values);
      const BondPassKernel<Law, PASS> kernel{device.atoms(),
                                             resident.bonds,
                                             period,
                                             period.any() ? device.read(owner_positions) : nullptr,
                                             const_cast<NodeValues *>(on_device),
                                             failed_in_row,
                                             tallies,
                                             tallying,
                                             update->setupflag != 0};
      device.sums.start<Count>(label, resident.rows(), kernel, [&failed](const Count &found) {
        failed += found.value;
      });
    }

    template <class Law> double break_reported(int count);
  };

  template <class Law> double DeviceBondLoop::break_reported(int count)
  {
    if (count > room) {
      room = 2 * count;
      list_failures();
    }

    // A bond between two members is reported by both.
    Failures failures;
    for (const BondReport &report : reports.download(count)) {
      const BondTile &tile = table.tiles[report.tile];
      failures.push_back({report.tile, tile.entry_between(report.slot, report.partner),
                          report.cause, report.length});
      if (Law::HAS_VALUES) store->values[tile.index[report.slot]] = report.values;
    }
    return break_in_any_tiles<Law>(failures);
  }

  BondLoop::Failures DeviceBondLoop::sweep(const Losses &losses)
  {
    swept.upload(losses.nodes);
    swept_ids.upload(losses.ids);
    const HingeRule<tagint> rule{swept.data(), int(losses.nodes.size()), swept_ids.data(),
                                 atom->nlocal};
    Kokkos::parallel_for(
        "peridem:hinges", DevicePolicy(0, rule.count * HingeKernel::SHARE),
        HingeKernel{device.atoms(), resident.bonds, rule, breaks_hinges, model.material.types()});
    return {};
  }

  template <class Law> double DeviceBondLoop::evaluate(const Tally &tally)
  {
    if (nodes.period().any()) {
      owner_positions = nodes.declare_owner_positions();
      device.copy_positions(device.overwrite(owner_positions), atom->nlocal);
      device.share(*owner_positions.column);
    }

    const DeviceArray<EnergyVirial> tallies = device.begin_tally(tally);
    int failed = 0;
    constexpr BondPass FIRST = Law::HAS_SUMS ? BondPass::SUMS : BondPass::FORCES;
    if (Law::HAS_SUMS) run_pass<Law, FIRST>("peridem:bond sums", tallies, false, failed);
    if (Law::HAS_VALUES) device.share(Ghosts::BEFORE_BOND_FORCES);
    run_pass<Law, BondPass::FORCES>("peridem:bonds", tallies, tally.any(), failed);
    device.forces_changed();

    // The reports are ready by the time that their number is known, so the host waits only once.
    if (room > 0) list_failures();
    device.end_tally(tally);
    device.sums.fetch();
    return failed > 0 ? break_reported<Law>(failed) : 0;
  }

  std::unique_ptr<BondLoop> device_bond_loop(LAMMPS *lmp, Sample &sample, DeviceSample &device)
  {
    return make_bond_loop<DeviceBondLoop>(BondLaws(), lmp, sample, device);
  }

}    // namespace PeriDEM
}    // namespace LAMMPS_NS
