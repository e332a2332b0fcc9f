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

  struct BondKernel {
    struct Sums {
      double failed;
    };

    DeviceAtoms atoms;
    DeviceBonds bonds;
    Period period;
    DeviceArray<Vec3>
        owner_positions;    // in a periodic box, for the reason that the host loop gives
    DeviceArray<int> failed_in_row;
    DeviceArray<EnergyVirial> tallies;
    bool tallying;

    KOKKOS_INLINE_FUNCTION Vec3 position(int i) const
    {
      return period.any() ? owner_positions[i] : atoms.x[i];
    }

    KOKKOS_INLINE_FUNCTION Sums operator()(int r) const
    {
      const DeviceBonds::Row row = bonds.rows[r];
      const DeviceBonds::Slot own = bonds.node[row.first_slot + row.slot];
      failed_in_row[r] = 0;
      if (!own.member) return {0};

      const Vec3 here = position(own.index);
      Vec3 from_lower{0, 0, 0}, from_higher{0, 0, 0};
      EnergyVirial tally{};
      int failed = 0;
      for (int k = 0; k < row.length; ++k) {
        const double inverse_length = bonds.value(row.inverse_length, k);
        if (inverse_length < 0) bonds.value(row.inverse_length, k) = DeviceBonds::GONE;
        if (inverse_length <= 0) continue;
        const int other = bonds.partner_slot(row, k);
        const Vec3 offset =
            period.nearest(position(bonds.node[row.first_slot + other].index) - here);
        const double distance =
            std::sqrt(bond_distance_squared(offset.x, offset.y, offset.z, BOND_TINY));
        const double inverse_distance = 1 / distance;

        const bool torn =
            bond_longer_than(bonds.upper_limit(row, k), inverse_length, inverse_distance);
        if (torn ||
            bond_shorter_than(bonds.value(row.shortest, k), inverse_length, inverse_distance)) {
          bonds.value(row.inverse_length, k) = torn ? DeviceBonds::TORN : DeviceBonds::CRUSHED;
          ++failed;
          continue;
        }

        const double pull = bond_pull(inverse_length, inverse_distance),
                     weight = bonds.value(row.weight, k);
        const Vec3 force = pull * weight * offset;
        if (other < row.slot)
          from_lower = from_lower + force;
        else
          from_higher = from_higher + force;
        if (tallying)
          tally.add(
              1,
              EnergyVirial::of(weight * bond_strain_energy(pull * distance, inverse_length) / 2,
                               -1 * offset, force));
      }
      atoms.f.add(own.index, from_lower + from_higher);
      if (tallying) tallies[own.index] = tally;
      failed_in_row[r] = failed;
      return {double(failed)};
    }
  };

  struct ReportKernel {
    DeviceBonds bonds;
    DeviceArray<int> failed_in_row, count;
    DeviceArray<DeviceBondLoop::Report> reports;
    int room;

    KOKKOS_INLINE_FUNCTION void operator()(int r) const
    {
      if (failed_in_row[r] == 0) return;
      const DeviceBonds::Row row = bonds.rows[r];
      int next = Kokkos::atomic_fetch_add(&count[0], failed_in_row[r]);
      for (int k = 0; k < row.length && next < room; ++k) {
        const double mark = bonds.value(row.inverse_length, k);
        if (mark >= 0) continue;
        reports[next++] = {row.tile, row.slot, bonds.partner_slot(row, k),
                           mark == double(DeviceBonds::CRUSHED)};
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

void DeviceBondLoop::refresh()
{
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
  Kokkos::parallel_for("peridem:report", DevicePolicy(0, used.rows),
                       ReportKernel{resident, failed_in_row, report_count, reports, room});
}

double DeviceBondLoop::break_reported(int count)
{
  if (count > room) {
    room = 2 * count;
    list_failures();
  }

  // A bond between two members is reported by both.
  std::vector<std::tuple<int, int, bool>> found;
  for (const Report &report : reports.download(count))
    found.emplace_back(report.tile,
                       table.tiles[report.tile].entry_between(report.slot, report.partner),
                       report.crushed);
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
  return energy;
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

  const BondKernel kernel{atoms,           resident,      period,
                          owner_positions, failed_in_row, device.begin_tally(tally),
                          tally.any()};
  int failed = 0;
  device.sums.start<BondKernel::Sums>("peridem:bonds", used.rows, kernel,
                                      [&failed](const BondKernel::Sums &sums) {
                                        failed = sums.failed;
                                      });
  device.forces_changed();

  // The reports are ready by the time that their number is known, so the host waits only once.
  if (room > 0) list_failures();
  device.end_tally(tally);
  device.sums.fetch();
  table.just_broken.clear();
  return failed > 0 ? break_reported(failed) : 0;
}
