// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_bond_stencil.h"

#include <limits>
#include <numeric>
#include <tuple>

using namespace LAMMPS_NS;
using namespace PeriDEM;

/// No bond is longer than this many spacings.
static constexpr int REACH = 3;

BondStencil::BondStencil(const std::vector<Site> &sites)
{
  spacing = sites[0].spacing;
  longest2 = sites[0].longest2;
  slots.reserve(sites.size());
  for (const Site &site : sites) slots.push_back({{site.at[0], site.at[1], site.at[2]}, 0});
  list_rows();
  if (lay_out()) list_runs();
}

void BondStencil::list_runs()
{
  for (std::size_t s = 0; s < slots.size(); ++s)
    if (s == 0 || slots[s].place != slots[s - 1].place + 1 || s - runs_by_slot.back().slot == BLOCK)
      runs_by_slot.push_back({std::uint16_t(s), slots[s].place});
  runs_by_place = runs_by_slot;
  std::sort(runs_by_place.begin(), runs_by_place.end(), [](const Run &a, const Run &b) {
    return a.place < b.place;
  });
}

void BondStencil::follow_indices(const std::vector<int> &index, const std::vector<char> &member)
{
  spans.clear();
  for (int first = 0, last = 1, count = slots.size(); first < count; first = last++) {
    while (last < count && index[last] == index[last - 1] + 1 && member[last] == member[first])
      ++last;
    spans.push_back({first, index[first], last - first, member[first] != 0});
  }
}

void BondStencil::list_rows()
{
  for (int z = REACH; z >= 0; --z)
    for (int y = REACH; y >= -REACH; --y) {
      const int left = longest2 - y * y - z * z;
      const bool used = left >= 0 && (z > 0 || y >= 0);
      row_at[z][y + REACH] = used ? rows.size() : -1;
      if (used) rows.push_back({y, z, int(std::sqrt(left)), 0});
    }
}

// A node sums its forces in the order of their bases. The least steps keep that order the same in every
// layout: the rows' offsets fall strictly, and all are larger than the distance from a tail to its base.
bool BondStencil::lay_out()
{
  std::vector<Slot> sorted = slots;
  std::sort(sorted.begin(), sorted.end(), [](const Slot &a, const Slot &b) {
    return std::tie(a.at[2], a.at[1], a.at[0]) < std::tie(b.at[2], b.at[1], b.at[0]);
  });
  std::int64_t row_step = WIDEST + 1;
  for (std::size_t k = 1; k < sorted.size(); ++k) {
    const std::int16_t *last = sorted[k - 1].at, *next = sorted[k].at;
    if (next[2] == last[2]) row_step = std::max<std::int64_t>(row_step, last[0] - next[0] + 1);
  }
  std::int64_t layer_step = 2 * REACH * row_step;
  for (std::size_t k = 1; k < sorted.size(); ++k) {
    const std::int16_t *last = sorted[k - 1].at, *next = sorted[k].at;
    if (next[2] > last[2])
      layer_step = std::max(layer_step, last[0] - next[0] + 1 + row_step * (last[1] - next[1]));
  }

  // The kernel reads and writes whole vectors, for every row of every block.
  const std::int16_t *first = sorted.front().at;
  const auto place = [&](const Slot &slot) {
    return BLOCK + WIDEST + slot.at[0] - first[0] + row_step * (slot.at[1] - first[1]) +
        layer_step * (slot.at[2] - first[2]);
  };
  const std::int64_t end = place(sorted.back()) + 1;
  if (end + rows[0].y * row_step + rows[0].z * layer_step + 2 * BLOCK > MOST_PLACES) return false;

  for (Row &each : rows) each.offset = each.y * row_step + each.z * layer_step;
  slot_at.assign(end, 0);
  for (std::size_t s = 0; s < slots.size(); ++s) slot_at[slots[s].place = place(slots[s])] = s;
  block_at.assign((end + WIDEST) / BLOCK + 1, -1);
  return true;
}

BondStencil::Address BondStencil::address(int s, int other) const
{
  const bool forward = slots[s].place < slots[other].place;
  const Slot &tail = slots[forward ? s : other], &head = slots[forward ? other : s];
  const int x = head.at[0] - tail.at[0], y = head.at[1] - tail.at[1], z = head.at[2] - tail.at[2];
  const bool near = s != other && std::abs(x) <= REACH && std::abs(y) <= REACH && z <= REACH;
  if (!near || x * x + y * y + z * z > longest2) return {0, -1, 0};
  const int row = row_at[z][y + REACH];
  if (rows[row].offset == 0) return {tail.place - along_own_row(x - 1).tail, row, x - 1};
  return {tail.place + x, row, rows[row].width - x};
}

int BondStencil::entry_at(const Address &where) const
{
  const int block = where.row < 0 ? -1 : block_at[where.base / BLOCK];
  if (block < 0) return -1;
  return PER_WORD * ((block * int(rows.size()) + where.row) * BLOCK + where.base % BLOCK) + where.n;
}

void BondStencil::reserve(const std::vector<std::pair<int, int>> &pairs,
                          const ByLength<double> &weights)
{
  // The kernel hands a tail its force when the base that lies `side` places after the tail has had its turn.
  const int side = longest2 <= NARROW2 ? 1 : WIDEST;
  for (const auto &pair : pairs) {
    const Address where = address(pair.first, pair.second);
    const Direction way = direction(where.row, where.n);
    const int last = rows[where.row].offset == 0 ? way.head : way.tail;
    block_at[where.base / BLOCK] = block_at[(where.base + last + side) / BLOCK] = 0;
  }
  blocks.reserve(std::count(block_at.begin(), block_at.end(), 0));
  for (std::size_t k = 0; k < block_at.size(); ++k) {
    if (block_at[k] < 0) continue;
    block_at[k] = blocks.size();
    blocks.push_back({std::uint16_t(BLOCK * k), 0});
  }
  kinds.assign(blocks.size() * rows.size() * BLOCK, 0);

  weight_of = weights;
  lengths.resize(longest2 + 1);
  for (int length2 = 1; length2 <= longest2; ++length2) {
    const double length = std::sqrt(length2);
    inverse_lengths[length2] = 1 / (length * spacing);
    Length &each = lengths[length2];
    std::fill_n(each.limit2, +BLOCK, std::numeric_limits<float>::quiet_NaN());
    each.weight = float(larger(weights[length2] / weights[1], 1e-15));    // a conic one may be 0
    each.inverse = float(each.weight / (length * UNIT));
  }
}

void BondStencil::add(int s, int other, double longest)
{
  const std::size_t known = limits.size();
  const std::size_t number = std::find(limits.begin(), limits.end(), longest) - limits.begin();
  if (number == known) limits.push_back(longest);
  for (int length2 = 1; number == known && length2 <= longest2; ++length2)
    lengths[length2].limit2[number + 1] = float(smaller(length2 * square(longest * UNIT), 1e38));

  const Address where = address(s, other);
  kinds[entry_at(where) / PER_WORD] |= (number + 1) << KIND_BITS * where.n;
  blocks[block_at[where.base / BLOCK]].used_rows |= 1 << where.row;
  ++intact;
}

void BondStencil::erase(int entry)
{
  kinds[entry / PER_WORD] &= ~(MOST_LIMITS << KIND_BITS * (entry % PER_WORD));
  --intact;
  const std::size_t row = entry / (PER_WORD * BLOCK);
  const auto words = kinds.begin() + BLOCK * row;
  if (std::count(words, words + BLOCK, 0) == BLOCK)
    blocks[row / rows.size()].used_rows &= ~(1 << row % rows.size());
}

int BondStencil::entry_between(int s, int other) const
{
  const int entry = entry_at(address(s, other));
  return entry >= 0 && kind(entry) != 0 ? entry : -1;
}

SlotPair BondStencil::slots_of(int entry) const
{
  const unsigned word = entry / PER_WORD;
  const int base = blocks[word / BLOCK / unsigned(rows.size())].first_place + word % BLOCK;
  const Direction way = direction(entry);
  const int tail = slot_at[base + way.tail], head = slot_at[base + way.head];
  return {{std::min(tail, head), std::max(tail, head)}};
}

std::vector<int> BondStencil::partner_slots(int s) const
{
  const int place = slots[s].place, count = rows.size();
  const auto holds = [this](int base, int row, int n) {
    const int entry = base < 0 ? -1 : entry_at({base, row, n});
    return entry >= 0 && kind(entry) != 0;
  };
  std::vector<int> found;
  found.reserve(2 * (2 * WIDEST + 1) * count);
  for (int row = 0; row < count; ++row)
    for (int n = 0; n < directions_in(row); ++n) {
      const Direction way = direction(row, n);
      if (holds(place - way.tail, row, n)) found.push_back(slot_at[place - way.tail + way.head]);
      if (holds(place - way.head, row, n)) found.push_back(slot_at[place - way.head + way.tail]);
    }
  return found;
}

int BondStencil::vectors() const
{
  int total = 0;
  for (const Block &block : blocks)
    for (unsigned left = block.used_rows; left != 0; left &= left - 1)
      total += directions_in(lowest_bit(left));
  return total;
}

// Each fragment is made whole by a walk along its bonds.
void BondStencil::join_images(const double *x, const int *index, const Period &period)
{
  unwrapped.resize(slots.size());
  std::vector<char> seen(slots.size(), false);
  std::vector<int> waiting;
  for (std::size_t first = 0; first < slots.size(); ++first) {
    if (seen[first]) continue;
    seen[first] = true;
    unwrapped[first] = row(x, index[first]);
    for (waiting.assign(1, first); !waiting.empty();) {
      const int s = waiting.back();
      waiting.pop_back();
      for (int other : partner_slots(s)) {
        if (seen[other]) continue;
        seen[other] = true;
        unwrapped[other] = unwrapped[s] + period.nearest(row(x, index[other]) - row(x, index[s]));
        waiting.push_back(other);
      }
    }
  }
}

// No node moves half a period between two reneighborings, so each keeps the image nearest to its last one.
void BondStencil::follow_images(const double *x, const int *index, const Period &period)
{
  if (unwrapped.empty()) join_images(x, index, period);
  images.clear();
  for (std::size_t s = 0; s < slots.size(); ++s) {
    const Vec3 position = row(x, index[s]),
               turns = nearest_integers(period.fractions(unwrapped[s] - position));
    unwrapped[s] = position + period.edges() * turns;
    if (norm2(turns) > 0)
      images.push_back({slots[s].place, {int(turns.x), int(turns.y), int(turns.z)}});
  }
}

double BondStencil::memory_usage() const
{
  return double(sizeof(*this) + slots.size() * sizeof(Slot) + blocks.size() * sizeof(Block) +
                (slot_at.size() + block_at.size() + kinds.size()) * sizeof(std::uint16_t) +
                2 * runs_by_slot.size() * sizeof(Run) + spans.capacity() * sizeof(Span) +
                lengths.size() * sizeof(Length) + unwrapped.size() * sizeof(Vec3) +
                images.capacity() * sizeof(Image));
}
