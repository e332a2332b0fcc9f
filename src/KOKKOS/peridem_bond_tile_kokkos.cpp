// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_bond_tile_kokkos.h"

#include "peridem_util_tuning.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace LAMMPS_NS {
namespace PeriDEM {

  struct FindRowsKernel {
    DeviceBonds bonds;

    KOKKOS_INLINE_FUNCTION void operator()(int r) const
    {
      const DeviceBonds::Slot own = bonds.node[bonds.rows[r].first_slot + bonds.rows[r].slot];
      if (own.member) bonds.row_of_node[own.index] = r;
    }
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

void DeviceTiles::upload(const BondTile &tile, int t)
{
  constexpr int SLICE = SlicedRows::SLICE;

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

  // The padding repeats one bond, so that it adds no new value to a column.
  std::vector<DeviceBonds::Row> sliced(members.size());
  std::vector<std::uint16_t> partners(layout.size);
  std::vector<int> entries(
      layout.size,
      members.empty() ? 0 : tile.entry_between(members[0], tile.partner_slots(members[0])[0]));
  for (std::size_t r = 0; r < sliced.size(); ++r) {
    DeviceBonds::Row &row = sliced[r];
    row.tile = t;
    row.first_slot = used.slots;
    row.slot = members[r];
    row.length = lengths[r];
    row.first_partner = used.partners + layout.first[r];
    row.first_index = used.indices + layout.first[r];
    std::size_t place = layout.first[r];
    for (int other : tile.partner_slots(row.slot)) {
      partners[place] = other;
      entries[place] = tile.entry_between(row.slot, other);
      place += SLICE;
    }
  }
  tile.forget_lower_partners();

  // A column with at most so many different values holds only those. Whole slices keep the next one aligned.
  std::vector<double> values;
  std::vector<std::uint8_t> indices;
  const auto add_column = [&](DeviceBonds::Column DeviceBonds::Row::*column,
                              double BondCoefficients::*coefficient, std::size_t most) {
    std::vector<double> each(entries.size());
    for (std::size_t k = 0; k < each.size(); ++k) each[k] = tile.bond(entries[k]).*coefficient;
    const FewValues found(each, most);
    const std::vector<double> &few = found.distinct, &kept = few.empty() ? each : few;
    const std::size_t first = used.values + values.size();
    for (std::size_t r = 0; r < sliced.size(); ++r) {
      sliced[r].*column = {first + (few.empty() ? layout.first[r] : 0), few.empty() ? +SLICE : 0};
      if (few.size() > 1) sliced[r].indexed = true;
    }
    if (few.size() > 1) indices.assign(found.places.begin(), found.places.end());
    values.insert(values.end(), kept.begin(), kept.end());
    values.resize((values.size() + SLICE - 1) / SLICE * SLICE);
  };
  add_column(&DeviceBonds::Row::inverse_length, &BondCoefficients::inverse_length, 0);
  add_column(&DeviceBonds::Row::weight, &BondCoefficients::weight, 1);
  add_column(&DeviceBonds::Row::shortest, &BondCoefficients::shortest, 1);
  add_column(&DeviceBonds::Row::longest, &BondCoefficients::longest, 256);

  bonds.rows.upload(sliced, used.rows);
  bonds.partner.upload(partners, used.partners);
  bonds.limit_index.upload(indices, used.indices);
  bonds.values.upload(values, used.values);
  bonds.id.upload(tile.id, used.slots);
  places[t] = {tile.serial, int(used.slots)};
  used.rows += sliced.size();
  used.slots += tile.slots();
  used.partners += partners.size();
  used.indices += indices.size();
  used.values += values.size();
  used.work += tile.work();
}

void DeviceTiles::refresh(const std::vector<BondTile> &tiles, int owned)
{
  // Once a third of what the device holds is broken or gone, it starts afresh.
  double work = 0;
  places.resize(tiles.size());
  for (std::size_t t = 0; t < places.size(); ++t)
    if (places[t].serial == tiles[t].serial) work += tiles[t].work();
  if (3 * work < 2 * used.work) {
    used = Used();
    places.assign(places.size(), Resident());
  }

  for (std::size_t t = 0; t < places.size(); ++t)
    if (tiles[t].slots() > 0 && places[t].serial != tiles[t].serial) upload(tiles[t], t);

  std::vector<DeviceBonds::Slot> now(used.slots, {0, false});
  for (std::size_t t = 0; t < places.size(); ++t)
    for (int s = 0; s < tiles[t].slots(); ++s)
      now[places[t].first_slot + s] = {tiles[t].index[s], tiles[t].member[s] != 0};
  const std::size_t known = std::min(slots.size(), now.size());
  bonds.node.upload(now.data() + known, now.size() - known, known);
  for (std::size_t s = 0; s < known; ++s)
    if (now[s].index != slots[s].index || now[s].member != slots[s].member) changes.add(s, now[s]);
  changes.apply(bonds.node);
  slots.swap(now);
  bonds.has_lost_one.assign(owned, 0);
  bonds.row_of_node.assign(owned, -1);
  Kokkos::parallel_for("peridem:rows", DevicePolicy(0, used.rows), FindRowsKernel{bonds});
}
