// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_bond_tile.h"

#include <algorithm>

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

int groups_for(int bonds)
{
  return (bonds + GROUP - 1) / GROUP;
}

template <class T> void move_within(std::vector<T> &values, int from, int to, int count)
{
  std::memmove(values.data() + to, values.data() + from, count * sizeof(T));
}

template <class T> void cut_to(std::vector<T> &values, std::size_t size)
{
  values.resize(size);
  if (2 * size < values.capacity()) values.shrink_to_fit();
}

/// The last of `count` slots, at least one, whose key is not above `wanted`, or else the first. The
/// steps of the bisection are selections and not branches.
template <class Key, class Value>
const std::uint16_t *bisect(const std::uint16_t *first, int count, Key key, Value wanted)
{
  for (; count > 1; count -= count / 2)
    first += (count / 2) & -int(key(first[count / 2]) <= wanted);
  return first;
}

}    // namespace

void BondTile::lay_out(const std::vector<int> &lengths)
{
  links.resize(slots());
  int total = 0;
  for (int s = 0; s < slots(); ++s) {
    links[s] = {GROUP * total, 0, 0, 0};
    total += groups_for(lengths[s]);
    if (!member[s]) borrowed_groups += groups_for(lengths[s]);
  }
  end_at(total);
  make_padding(0, GROUP * total);
}

void BondTile::append(int s, int higher)
{
  const int entry = links[s].first_entry + links[s].higher++;
  row[entry / GROUP] = SLOT_SCALE * s;
  partner[entry] = SLOT_SCALE * higher;
  ++links[higher].lower;
}

void BondTile::list_lower_partners()
{
  int total = 0;
  for (Links &l : links) {
    l.first_lower = total;
    total += l.lower;
    l.lower = 0;
  }
  lower_partners.resize(total);
  for (int s = 0; s < slots(); ++s)
    for (int k = 0; k < links[s].higher; ++k) {
      Links &other = links[higher_slot(links[s].first_entry + k)];
      lower_partners[other.first_lower + other.lower++] = s;
    }
}

int BondTile::entry_between(int s, int other) const
{
  const Links &l = links[std::min(s, other)];
  return bisect(
             &partner[l.first_entry], l.higher,
             [](int scaled) {
               return scaled;
             },
             SLOT_SCALE * std::max(s, other)) -
      partner.data();
}

bool BondTile::has_partner(int s, tagint other) const
{
  const Links &l = links[s];
  const bool higher = other > id[s];
  const int count = higher ? l.higher : l.lower, shift = higher ? 2 : 0;
  static_assert(SLOT_SCALE == 1 << 2, "the shift undoes it");
  if (count == 0) return false;
  const auto id_of = [this, shift](int slot) {
    return id[slot >> shift];
  };
  return id_of(*bisect(higher ? &partner[l.first_entry] : &lower_partners[l.first_lower], count,
                       id_of, other)) == other;
}

void BondTile::erase(int entry)
{
  const int s = lower_slot(entry);
  Links &other = links[higher_slot(entry)];
  std::uint16_t *first = &lower_partners[other.first_lower];
  other.lower = std::remove(first, first + other.lower, s) - first;

  const int last = links[s].first_entry + --links[s].higher;
  move_entries(entry + 1, entry, last - entry);
  make_padding(last, last + 1);
  if (last % GROUP == 0) ++empty_groups;
}

void BondTile::abandon(int s)
{
  for (int k = bonds(s) - 1; k >= 0; --k)
    if (!member[partner_slot(s, k)]) erase(entry_between(s, partner_slot(s, k)));
}

void BondTile::tidy()
{
  if (16 * empty_groups <= groups) return;
  int total = 0;
  for (int s = 0; s < slots(); ++s) {
    const int count = groups_for(links[s].higher);
    move_entries(links[s].first_entry, GROUP * total, GROUP * count);
    std::fill_n(row.begin() + total, count, SLOT_SCALE * s);
    links[s].first_entry = GROUP * total;
    total += count;
  }
  end_at(total);
  for (BondValues *each : {&weight, &longest, &shortest})
    if (!each->uniform()) cut_to(each->values, partner.size());
  if (indexed()) cut_to(limit_index, partner.size());
  empty_groups = 0;
}

void BondTile::move_entries(int from, int to, int count)
{
  move_within(partner, from, to, count);
  move_within(inverse_length, from, to, count);
  for (BondValues *each : {&weight, &longest, &shortest})
    if (!each->uniform()) move_within(each->values, from, to, count);
  if (indexed()) move_within(limit_index, from, to, count);
}

// Each lane pads with a slot of its own. Additions to one slot would wait for each other.
void BondTile::make_padding(int first, int last)
{
  for (int entry = first; entry < last; ++entry) {
    partner[entry] = SLOT_SCALE * (MOST_SLOTS + entry % GROUP);
    inverse_length[entry] = 0;
  }
}

void BondTile::end_at(int group)
{
  groups = group;
  cut_to(row, groups + GROUPS_AHEAD);
  cut_to(partner, GROUP * row.size());
  cut_to(inverse_length, partner.size());
  make_padding(GROUP * groups, partner.size());
}

double BondTile::memory_usage() const
{
  return double(row.size() + partner.size() + lower_partners.size()) * sizeof(std::uint16_t) +
      double(inverse_length.size() + weight.values.size() + longest.values.size() +
             shortest.values.size() + limits.size()) *
      sizeof(double) +
      double(limit_index.size()) +
      double(slots()) * (sizeof(tagint) + sizeof(int) + sizeof(char) + sizeof(Links));
}
