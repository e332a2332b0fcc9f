// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_bond_tile.h"

#include "peridem_util_math.h"
#include "peridem_util_tuning.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

int halves_for(int bonds)
{
  return (bonds + HALF - 1) / HALF;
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

/// The values stay uniform until two differ.
void set_value(BondValues &column, std::size_t entries, int entry, double value)
{
  std::vector<double> &values = column.values;
  if (values.empty()) values.assign(GROUP, value);
  if (column.uniform() && value != values[0]) values.resize(entries, double(values[0]));
  if (!column.uniform()) values[entry] = value;
}

}    // namespace

void BondTile::fill(const std::vector<std::pair<int, int>> &pairs,
                    const std::function<BondCoefficients(int, int)> &coefficients, bool compact)
{
  lay_out(pairs);
  for_each_bond([&](int s, int other, int entry) {
    const BondCoefficients given = coefficients(s, other);
    inverse_length[entry] = given.inverse_length;
    set_value(weight, partner.size(), entry, given.weight);
    set_value(shortest, partner.size(), entry, given.shortest);
    set_value(longest, partner.size(), entry, given.longest);
  });
  for (BondValues *each : {&weight, &longest, &shortest})
    if (pairs.empty()) each->values.assign(GROUP, 0);
  if (!longest.uniform()) index_limits();
  if (compact && weight.uniform()) pack_lengths();
}

void BondTile::fill(std::unique_ptr<BondStencil> sites,
                    const std::vector<std::pair<int, int>> &pairs,
                    const std::function<BondCoefficients(int, int)> &coefficients,
                    const StencilRows::ByLength<double> &weights)
{
  stencil = std::move(sites);
  stencil->reserve(pairs, weights);
  links.assign(slots(), {0, 0, 0});
  for (const auto &pair : pairs) {
    stencil->add(pair.first, pair.second, coefficients(pair.first, pair.second).longest);
    ++links[pair.first].higher;
    ++links[pair.second].lower;
  }

  follow_indices();

  // A vector of the stencil takes about a quarter of the time of a group.
  borrowed_work = stencil->vectors() / 4.0 * std::count(member.begin(), member.end(), 0) / slots();
}

void BondTile::follow_boundaries(const double *x, const Period &period, double skin)
{
  if (stencil) return stencil->follow_images(x, index.data(), period);
  Bounds bounds;
  for (int s = 0; s < slots(); ++s)
    if (bonds(s) > 0) bounds.add(PeriDEM::row(x, index[s]));
  wraps = false;
  for (int axis = 0; axis < 3; ++axis)
    if ((bounds.hi[axis] - bounds.lo[axis] + 2 * skin) * period.inverse[axis] > 0.45) wraps = true;
}

void BondTile::lay_out(const std::vector<std::pair<int, int>> &pairs)
{
  std::vector<int> lengths(slots(), 0);
  for (const auto &pair : pairs) ++lengths[pair.first];
  links.resize(slots());
  int total = 0;
  for (int s = 0; s < slots(); ++s) {
    links[s] = {HALF * total, 0, 0};
    total += halves_for(lengths[s]);
    if (!member[s]) borrowed_work += double(HALF) / GROUP * halves_for(lengths[s]);
  }
  row.reserve(total + GROUP / HALF * (1 + GROUPS_AHEAD));
  for (int s = 0; s < slots(); ++s) row.insert(row.end(), halves_for(lengths[s]), SLOT_SCALE * s);
  end_at(total);
  make_padding(0, HALF * total);
  for (const auto &pair : pairs) {
    Links &lower = links[pair.first];
    partner[lower.first_entry + lower.higher++] = SLOT_SCALE * pair.second;
    ++links[pair.second].lower;
  }
}

// Trades each entry's upper limit for a byte, if there are few enough different limits.
void BondTile::index_limits()
{
  constexpr int MOST_LIMITS = 256;
  const FewValues few(longest.values, MOST_LIMITS);
  const std::vector<double> &found = few.distinct;
  if (found.empty()) return;

  // From the highest limit down, each gets the highest unused byte k for which the lowest limit plus
  // k rises does not exceed it. If the bytes run out, the rise is 0, and the limits are simply counted.
  const auto number = [&found](double rise) {
    std::vector<int> bytes(found.size());
    int byte = rise > 0 ? MOST_LIMITS : found.size();
    for (int k = found.size() - 1; k >= 0; --k) {
      while (--byte > 0 && found[0] + byte * rise > found[k]) {}
      bytes[k] = byte;
    }
    return bytes;
  };
  limit_rise = smaller(found.back() - found[0], 1) / 64;
  if (number(limit_rise)[0] < 0) limit_rise = 0;
  const std::vector<int> bytes = number(limit_rise);

  limits.assign(bytes.back() + 1, found[0]);
  for (std::size_t k = 0; k < found.size(); ++k) limits[bytes[k]] = found[k];
  limit_index.reserve(partner.size());
  for (int place : few.places) limit_index.push_back(bytes[place]);
  longest = {std::vector<double>(GROUP, found[0])};
}

// Trades each entry's inverse length for two bytes, if the different ones fit the first cache. On a
// lattice they differ only by the rounding of the positions, which is kept.
void BondTile::pack_lengths()
{
  constexpr std::size_t MOST_LENGTHS = 2048;
  FewValues few(inverse_length, MOST_LENGTHS);
  if (few.distinct.empty()) return;
  length_index = std::move(few.places);
  inverse_length = std::move(few.distinct);
}

void BondTile::list_lower_partners() const
{
  int total = 0;
  first_lower.resize(slots());
  for (int s = 0; s < slots(); ++s) first_lower[s] = total += links[s].lower;
  lower_partners.resize(total);
  for (int s = slots() - 1; s >= 0; --s)
    for (int k = 0; k < links[s].higher; ++k)
      lower_partners[--first_lower[higher_slot(links[s].first_entry + k)]] = s;
}

void BondTile::follow_indices()
{
  if (stencil) stencil->follow_indices(index, member);
  forget_lower_partners();
}

void BondTile::forget_lower_partners() const
{
  lower_partners = std::vector<std::uint16_t>();
  first_lower = std::vector<int>();
  searched = 0;
}

// Searches backwards from the slot's own row. The test of a block of entries has no branch, and is vectorised.
void BondTile::search_lower_partners(int s, int *found) const
{
  constexpr int BLOCK = 16 * GROUP;
  const std::uint16_t wanted = SLOT_SCALE * s, *entries = partner.data();
  for (int left = links[s].lower, end = links[s].first_entry; left > 0; end -= BLOCK) {
    const int begin = std::max(0, end - BLOCK);
    std::uint16_t hits = 0;
    for (int entry = begin; entry < end; ++entry) hits += entries[entry] == wanted;
    for (int entry = end - 1; hits > 0; --entry) {
      if (entries[entry] != wanted) continue;
      found[--left] = row[entry / HALF] / SLOT_SCALE;
      --hits;
    }
    searched += BLOCK;
  }
}

std::vector<int> BondTile::partner_slots(int s) const
{
  if (stencil) {
    std::vector<int> found = stencil->partner_slots(s);
    std::sort(found.begin(), found.end());
    return found;
  }
  constexpr int SEARCHES_FOR_A_LIST = 8;
  if (first_lower.empty() && searched > SEARCHES_FOR_A_LIST * partner.size()) list_lower_partners();
  const Links &l = links[s];
  std::vector<int> found(bonds(s));
  if (first_lower.empty())
    search_lower_partners(s, found.data());
  else
    std::copy_n(lower_partners.begin() + first_lower[s], l.lower, found.begin());
  for (int k = 0; k < l.higher; ++k) found[l.lower + k] = higher_slot(l.first_entry + k);
  return found;
}

// The IDs of a whole grain mostly have no gaps.
int BondTile::slot_of(tagint node, int near) const
{
  const bigint guess = near + (bigint(node) - id[near]);
  if (guess >= 0 && guess < slots() && id[guess] == node) return int(guess);
  const auto found = std::lower_bound(id.begin(), id.end(), node);
  return found != id.end() && *found == node ? int(found - id.begin()) : -1;
}

int BondTile::entry_between(int s, int other) const
{
  if (stencil) return stencil->entry_between(s, other);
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
  if (!stencil && other > id[s]) return has_higher_partner(s, other);
  const int slot = slot_of(other, s);
  if (slot < 0) return false;
  return stencil ? stencil->entry_between(s, slot) >= 0 : has_higher_partner(slot, id[s]);
}

bool BondTile::has_higher_partner(int s, tagint other) const
{
  const Links &l = links[s];
  const auto id_of = [this](unsigned scaled) {
    return id[scaled / SLOT_SCALE];
  };
  return l.higher > 0 && id_of(*bisect(&partner[l.first_entry], l.higher, id_of, other)) == other;
}

void BondTile::erase(int entry)
{
  const SlotPair ends = slots_of(entry);
  const int s = ends[0], other = ends[1];
  if (!first_lower.empty()) {
    const auto first = lower_partners.begin() + first_lower[other],
               end = first + links[other].lower, gone = std::find(first, end, s);
    std::copy(gone + 1, end, gone);
  }
  --links[other].lower;
  --links[s].higher;
  if (stencil) return stencil->erase(entry);

  const int last = links[s].first_entry + links[s].higher;
  move_entries(entry + 1, entry, last - entry);
  make_padding(last, last + 1);
  if (last % HALF == 0) ++empty_halves;
}

void BondTile::abandon(int s)
{
  for (int other : partner_slots(s))
    if (!member[other]) erase(entry_between(s, other));
}

void BondTile::tidy()
{
  if (16 * HALF * empty_halves <= GROUP * groups) return;
  int total = 0;
  for (int s = 0; s < slots(); ++s) {
    const int count = halves_for(links[s].higher);
    move_entries(links[s].first_entry, HALF * total, HALF * count);
    std::fill_n(row.begin() + total, count, SLOT_SCALE * s);
    links[s].first_entry = HALF * total;
    total += count;
  }
  end_at(total);
  for (BondValues *each : {&weight, &longest, &shortest})
    if (!each->uniform()) cut_to(each->values, partner.size());
  if (indexed()) cut_to(limit_index, partner.size());
  empty_halves = 0;
}

void BondTile::move_entries(int from, int to, int count)
{
  move_within(partner, from, to, count);
  if (packed())
    move_within(length_index, from, to, count);
  else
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
    if (packed())
      length_index[entry] = 0;
    else
      inverse_length[entry] = 0;
  }
}

// What fills up the last group goes on with the last row, and adds nothing to its sum.
void BondTile::end_at(int halves)
{
  groups = (HALF * halves + GROUP - 1) / GROUP;
  const std::uint16_t last_row = halves > 0 ? row[halves - 1] : 0;
  cut_to(row, GROUP / HALF * std::size_t(groups + GROUPS_AHEAD));
  std::fill(row.begin() + halves, row.end(), last_row);
  cut_to(partner, HALF * row.size());
  if (packed())
    cut_to(length_index, partner.size());
  else
    cut_to(inverse_length, partner.size());
  make_padding(HALF * halves, partner.size());
}

double BondTile::memory_usage() const
{
  return double(row.size() + partner.size() + length_index.size() + lower_partners.size()) *
      sizeof(std::uint16_t) +
      double(inverse_length.size() + weight.values.size() + longest.values.size() +
             shortest.values.size() + limits.size()) *
      sizeof(double) +
      double(limit_index.size()) + (stencil ? stencil->memory_usage() : 0) +
      double(slots()) * (sizeof(tagint) + sizeof(int) + sizeof(char) + sizeof(Links));
}
