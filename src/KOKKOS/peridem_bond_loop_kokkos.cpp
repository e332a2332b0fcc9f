// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_bond_loop_kokkos.h"

#include <tuple>

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace LAMMPS_NS {
namespace PeriDEM {

  struct CopyPositionsKernel {
    DeviceAtoms atoms;
    DeviceArray<Vec3> copy;

    KOKKOS_INLINE_FUNCTION void operator()(int i) const { copy[i] = atoms.x[i]; }
  };

  /// What the passes over a node's bonds have in common.
  struct BondPass {
    struct Sums {
      double failed;
    };

    DeviceAtoms atoms;
    DeviceBonds bonds;
    DeviceStates states;
    Period period;
    DeviceArray<Vec3>
        owner_positions;    // in a periodic box, for the reason that the host loop gives
    DeviceArray<int> failed_in_row;

    KOKKOS_INLINE_FUNCTION Vec3 position(int i) const
    {
      return period.any() ? owner_positions[i] : atoms.x[i];
    }

    /// Calls visit(k, partner's index, whether that has the lower ID, offset, distance, inverse length)
    /// for each intact bond. With `forget`, the marks of those that broke a step ago are cleared.
    template <class Visit>
    KOKKOS_INLINE_FUNCTION void for_each_bond(const DeviceBonds::Row &row, int own, bool forget,
                                              Visit visit) const
    {
      const Vec3 here = position(own);
      for (int k = 0; k < row.length; ++k) {
        const double inverse_length = bonds.value(row.inverse_length, k);
        if (forget && inverse_length < 0) bonds.value(row.inverse_length, k) = DeviceBonds::GONE;
        if (inverse_length <= 0) continue;
        const int other = bonds.partner_slot(row, k), j = bonds.node[row.first_slot + other].index;
        const Vec3 offset = period.nearest(position(j) - here);
        visit(k, j, other < row.slot, offset,
              std::sqrt(bond_distance_squared(offset.x, offset.y, offset.z, BOND_TINY)),
              inverse_length);
      }
    }

    /// Marks a bond whose r / xi, which is `over` / `under`, is beyond its limits.
    KOKKOS_INLINE_FUNCTION bool fails(const DeviceBonds::Row &row, int k, double over,
                                      double under) const
    {
      const bool torn = bond_longer_than(bonds.upper_limit(row, k), over, under);
      if (!torn && !bond_shorter_than(bonds.value(row.shortest, k), over, under)) return false;
      bonds.value(row.inverse_length, k) = torn ? DeviceBonds::TORN : DeviceBonds::CRUSHED;
      return true;
    }
  };

  /// The state-based solid's first pass, which breaks its bonds.
  struct SwellingKernel {
    BondPass pass;

    KOKKOS_INLINE_FUNCTION BondPass::Sums operator()(int r) const
    {
      const DeviceBonds::Row row = pass.bonds.rows[r];
      const DeviceBonds::Slot own = pass.bonds.node[row.first_slot + row.slot];
      pass.failed_in_row[r] = 0;
      if (!own.member) return {0};

      double from_lower = 0, from_higher = 0;
      int failed = 0;
      pass.for_each_bond(
          row, own.index, true,
          [&](int k, int, bool lower, const Vec3 &, double distance, double inverse_length) {
            const double length = 1 / inverse_length;
            if (pass.fails(row, k, distance, length))
              ++failed;
            else
              (lower ? from_lower : from_higher) +=
                  (distance - length) * pass.bonds.value(row.weight, k);
          });
      pass.states.swelling[own.index] = pass.states.modulus[own.index] * (from_lower + from_higher);
      pass.failed_in_row[r] = failed;
      return {double(failed)};
    }
  };

  template <bool STATE_BASED> struct BondKernel {
    BondPass pass;
    DeviceArray<EnergyVirial> tallies;
    bool tallying;

    KOKKOS_INLINE_FUNCTION BondPass::Sums operator()(int r) const
    {
      const DeviceBonds::Row row = pass.bonds.rows[r];
      const DeviceBonds::Slot own = pass.bonds.node[row.first_slot + row.slot];
      if (!STATE_BASED) pass.failed_in_row[r] = 0;
      if (!own.member) return {0};

      const DeviceStates &states = pass.states;
      Vec3 from_lower{0, 0, 0}, from_higher{0, 0, 0};
      EnergyVirial tally{};
      int failed = 0;
      pass.for_each_bond(
          row, own.index, !STATE_BASED,
          [&](int k, int j, bool lower, const Vec3 &offset, double distance,
              double inverse_length) {
            const double inverse_distance = 1 / distance;
            if (!STATE_BASED && pass.fails(row, k, inverse_length, inverse_distance)) {
              ++failed;
              return;
            }
            const double scale = STATE_BASED ? states.scale[own.index] + states.scale[j] : 1;
            const double swelling = STATE_BASED ? states.swelling[own.index] + states.swelling[j]
                                                : 0;
            const double alone = bond_pull(inverse_length, inverse_distance),
                         weight = pass.bonds.value(row.weight, k);
            const double pull =
                STATE_BASED ? state_pull(scale, swelling, inverse_length, inverse_distance) : alone;
            const Vec3 force = pull * weight * offset;
            if (lower)
              from_lower = from_lower + force;
            else
              from_higher = from_higher + force;
            if (!tallying) return;
            const double energy = state_energy(scale, swelling, alone * distance, inverse_length);
            tally.add(1, EnergyVirial::of(weight * energy / 2, -1 * offset, force));
          });
      pass.atoms.f.add(own.index, from_lower + from_higher);
      if (tallying) tallies[own.index] = tally;
      if (!STATE_BASED) pass.failed_in_row[r] = failed;
      return {double(failed)};
    }
  };

  struct ReportKernel {
    DeviceBonds bonds;
    DeviceArray<int> failed_in_row, count;
    DeviceArray<DeviceBondLoop::Report> reports;
    int room;
    const double *swelling;    // null for bonds alone

    KOKKOS_INLINE_FUNCTION void operator()(int r) const
    {
      if (failed_in_row[r] == 0) return;
      const DeviceBonds::Row row = bonds.rows[r];
      int next = Kokkos::atomic_fetch_add(&count[0], failed_in_row[r]);
      for (int k = 0; k < row.length && next < room; ++k) {
        const double mark = bonds.value(row.inverse_length, k);
        if (mark >= 0) continue;
        reports[next++] = {row.tile, row.slot, bonds.partner_slot(row, k),
                           mark == double(DeviceBonds::CRUSHED),
                           swelling ? swelling[bonds.node[row.first_slot + row.slot].index] : 0};
      }
    }
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

void DeviceBondLoop::upload(int t)
{
  constexpr int SLICE = SlicedRows::SLICE;
  const BondTile &tile = table.tiles[t];

  // Rows of like length share a slice, which leaves little padding.
  std::vector<int> members, lengths;
  for (int s = 0; s < tile.slots(); ++s)
    if (tile.member[s] && tile.bonds(s) > 0) members.push_back(s);
  std::stable_sort(members.begin(), members.end(), [&tile](int a, int b) {
    return tile.bonds(a) > tile.bonds(b);
  });
  lengths.reserve(members.size());
  for (int s : members) lengths.push_back(tile.bonds(s));
  const SlicedRows layout(lengths);

  std::vector<DeviceBonds::Row> rows(members.size());
  std::vector<std::uint16_t> partners(layout.size);
  std::vector<int> entries(layout.size, 0);
  for (std::size_t r = 0; r < rows.size(); ++r) {
    const int s = members[r];
    rows[r] = {t,
               int(used.slots),
               s,
               lengths[r],
               used.partners + layout.first[r],
               used.indices + layout.first[r],
               {},
               {},
               {},
               {},
               tile.indexed()};
    std::size_t place = layout.first[r];
    for (int other : tile.partner_slots(s)) {
      partners[place] = other;
      entries[place] = tile.entry_between(s, other);
      place += SLICE;
    }
  }

  std::vector<double> values;
  const auto add_column = [&](DeviceBonds::Column DeviceBonds::Row::*column,
                              const std::vector<double> &source, bool uniform) {
    const std::size_t first = used.values + values.size();
    for (std::size_t r = 0; r < rows.size(); ++r)
      rows[r].*column = {first + (uniform ? 0 : layout.first[r]), uniform ? 0 : +SLICE};
    if (uniform)
      values.insert(values.end(), SLICE,
                    source[0]);    // a whole slice keeps the next column aligned
    else
      for (int entry : entries) values.push_back(source[entry]);
  };
  std::vector<double> inverse_lengths(tile.partner.size());
  for (int entry : entries) inverse_lengths[entry] = tile.inverse(entry);
  add_column(&DeviceBonds::Row::inverse_length, inverse_lengths, false);
  add_column(&DeviceBonds::Row::weight, tile.weight.values, tile.weight.uniform());
  add_column(&DeviceBonds::Row::shortest, tile.shortest.values, tile.shortest.uniform());
  add_column(&DeviceBonds::Row::longest, tile.longest.values, tile.longest.uniform());

  std::vector<std::uint8_t> indices;
  if (tile.indexed()) {
    values.resize(values.size() - SLICE);
    values.insert(values.end(), tile.limits.begin(), tile.limits.end());
    values.resize((values.size() + SLICE - 1) / SLICE * SLICE);
    for (int entry : entries) indices.push_back(tile.limit_index[entry]);
  }

  resident.rows.upload(rows, used.rows);
  resident.partner.upload(partners, used.partners);
  resident.limit_index.upload(indices, used.indices);
  resident.values.upload(values, used.values);
  places[t].serial = tile.serial;
  places[t].first_slot = used.slots;
  used.rows += rows.size();
  used.slots += tile.slots();
  used.partners += partners.size();
  used.indices += indices.size();
  used.values += values.size();
  used.groups += tile.groups;
}

void DeviceBondLoop::fetch_swellings() const
{
  if (solid) solid->swelling = states.swelling.download(solid->swelling.size());
}

void DeviceBondLoop::refresh(bool altered)
{
  BondLoop::refresh(altered);
  if (solid) {
    states.scale.upload(solid->scale);
    states.swelling.upload(solid->swelling);
    states.modulus.upload(solid->modulus);
  }

  // Once a third of what the device holds is broken or gone, it starts afresh.
  double groups = 0;
  places.resize(table.tiles.size());
  for (std::size_t t = 0; t < places.size(); ++t)
    if (places[t].serial == table.tiles[t].serial) groups += table.tiles[t].groups;
  if (3 * groups < 2 * used.groups) {
    used = Used();
    places.assign(places.size(), Resident());
  }

  for (std::size_t t = 0; t < places.size(); ++t)
    if (table.tiles[t].slots() > 0 && places[t].serial != table.tiles[t].serial) upload(t);

  std::vector<DeviceBonds::Slot> slots(used.slots, {0, false});
  for (std::size_t t = 0; t < places.size(); ++t) {
    const BondTile &tile = table.tiles[t];
    for (int s = 0; s < tile.slots(); ++s)
      slots[places[t].first_slot + s] = {tile.index[s], tile.member[s] != 0};
  }
  resident.node.upload(slots);
  failed_in_row.reserve(used.rows);
}

void DeviceBondLoop::list_failures()
{
  reports.reserve(room);
  report_count.assign(1, 0);
  Kokkos::parallel_for(
      "peridem:report", DevicePolicy(0, used.rows),
      ReportKernel{resident, failed_in_row, report_count, reports, room, states.swelling.data()});
}

double DeviceBondLoop::break_reported(int count)
{
  if (count > room) {
    room = 2 * count;
    list_failures();
  }

  // A bond between two members is reported by both.
  std::vector<std::tuple<int, int, bool>> found;
  for (const Report &report : reports.download(count)) {
    const BondTile &tile = table.tiles[report.tile];
    found.emplace_back(report.tile, tile.entry_between(report.slot, report.partner),
                       report.crushed);
    if (solid) solid->swelling[tile.index[report.slot]] = report.swelling;
  }
  std::sort(found.begin(), found.end());
  found.erase(std::unique(found.begin(), found.end()), found.end());

  double energy = 0;
  std::vector<Failure> failures;
  for (std::size_t k = 0; k < found.size(); ++k) {
    const int t = std::get<0>(found[k]);
    failures.push_back({std::get<1>(found[k]), std::get<2>(found[k])});
    if (k + 1 < found.size() && std::get<0>(found[k + 1]) == t) continue;
    energy += break_bonds(table.tiles[t], failures, table.just_broken);
    failures.clear();
  }
  return energy + (solid ? solid->release() : 0);
}

double DeviceBondLoop::run(const Tally &tally)
{
  const Period period = nodes.period();
  const DeviceAtoms atoms = device.atoms();
  if (period.any()) {
    owner_positions.reserve(atom->nlocal + atom->nghost);
    Kokkos::parallel_for("peridem:positions", DevicePolicy(0, atom->nlocal),
                         CopyPositionsKernel{atoms, owner_positions});
    device.share(owner_positions, outbox, relay);
  }

  const BondPass pass{atoms, resident, states, period, owner_positions, failed_in_row};
  const DeviceArray<EnergyVirial> tallies = device.begin_tally(tally);
  int failed = 0;
  const Receiver<BondPass::Sums> count = [&failed](const BondPass::Sums &sums) {
    failed += sums.failed;
  };
  if (solid) {
    device.sums.start("peridem:swellings", used.rows, SwellingKernel{pass}, count);
    device.share(states.swelling, swelling_outbox, solid->swelling);
    device.sums.start("peridem:states", used.rows, BondKernel<true>{pass, tallies, tally.any()},
                      count);
  } else {
    device.sums.start("peridem:bonds", used.rows, BondKernel<false>{pass, tallies, tally.any()},
                      count);
  }
  device.forces_changed();

  // The reports are ready by the time that their number is known, so the host waits only once.
  if (room > 0) list_failures();
  device.end_tally(tally);
  device.sums.fetch();
  table.just_broken.clear();
  return failed > 0 ? break_reported(failed) : 0;
}
