// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_bond_tile.h"

#include <algorithm>

using namespace LAMMPS_NS;
using namespace PeriDEM;

constexpr int BondTile::VACANT;

void BondTile::fill(const std::vector<Bond> &bonds, const double *volume)
{
  int entries = 0;
  for (int r = 0; r < rows; r += CHUNK_ROWS) {
    first_entry.push_back(entries);
    columns.push_back(*std::max_element(&length[r], &length[r] + CHUNK_ROWS));
    entries += CHUNK_ROWS * columns.back();
  }

  // The plain layout gives the same bits as the general one, so a tile may have either.
  bool weighted = false;
  longest.assign(rows, HUGE_VAL);
  shortest.assign(rows, 0);
  const Bond *bond = bonds.data();
  for (int r = 0; r < rows; ++r)
    for (int k = 0; k < length[r]; ++k, ++bond) {
      if (k == 0) {
        longest[r] = bond->longest;
        shortest[r] = bond->shortest;
      }
      if (bond->longest != longest[r] || bond->shortest != shortest[r]) limits_by_entry = true;
      if (limits_by_entry || bond->shortest > 0 || bond->weight != volume[index[bond->slot]])
        weighted = true;
    }

  slot.resize(entries);
  inverse_length.assign(entries, 0);
  if (weighted)
    weight.assign(entries, 0);
  else
    std::vector<double>().swap(shortest);
  if (limits_by_entry) {
    longest.assign(entries, HUGE_VAL);
    shortest.assign(entries, 0);
  }
  users.assign(id.size(), 0);
  bond = bonds.data();
  for (int r = 0; r < rows; ++r) {
    for (int k = 0; k < length[r]; ++k, ++bond) {
      const int e = entry(r, k);
      slot[e] = bond->slot;
      inverse_length[e] = bond->inverse_length;
      if (weighted) weight[e] = bond->weight;
      if (limits_by_entry) {
        longest[e] = bond->longest;
        shortest[e] = bond->shortest;
      }
      ++users[bond->slot];
    }
    for (int k = std::max(length[r], 0); k < columns[r / CHUNK_ROWS]; ++k) slot[entry(r, k)] = r;
  }
  built = intact = bonds.size();
}

bool BondTile::has_partner(int r, tagint other) const
{
  // A bisection whose steps are selections and not branches.
  if (length[r] <= 0) return false;
  const std::uint16_t *first = &slot[entry(r, 0)];
  for (int left = length[r]; left > 1; left -= left / 2) {
    const int step = CHUNK_ROWS * (left / 2);
    first += step & -int(id[first[step]] <= other);
  }
  return id[*first] == other;
}

void BondTile::remove(const std::vector<BondFailure> &failures)
{
  std::vector<int> changed;
  for (const BondFailure &failure : failures) {
    --users[slot[failure.entry]];
    inverse_length[failure.entry] = 0;
    changed.push_back(failure.row);
  }
  std::sort(changed.begin(), changed.end());
  changed.erase(std::unique(changed.begin(), changed.end()), changed.end());

  for (int r : changed) {
    int kept = 0;
    for (int k = 0; k < length[r]; ++k) {
      const int from = entry(r, k), to = entry(r, kept);
      if (inverse_length[from] == 0) continue;
      slot[to] = slot[from];
      inverse_length[to] = inverse_length[from];
      if (!weight.empty()) weight[to] = weight[from];
      if (limits_by_entry) {
        longest[to] = longest[from];
        shortest[to] = shortest[from];
      }
      ++kept;
    }
    shorten(r, kept);
  }
}

void BondTile::vacate(int r)
{
  for (int k = 0; k < length[r]; ++k) --users[slot[entry(r, k)]];
  shorten(r, 0);
  length[r] = VACANT;
}

void BondTile::shorten(int r, int new_length)
{
  for (int k = new_length; k < length[r]; ++k) {
    slot[entry(r, k)] = r;
    inverse_length[entry(r, k)] = 0;
  }
  intact -= length[r] - new_length;
  length[r] = new_length;
  const int *chunk = &length[r - r % CHUNK_ROWS];
  columns[r / CHUNK_ROWS] = *std::max_element(chunk, chunk + CHUNK_ROWS);
}

double BondTile::memory_usage() const
{
  return double(slot.size()) * sizeof(slot[0]) +
      double(inverse_length.size() + weight.size() + longest.size() + shortest.size() +
             scale.size()) *
      sizeof(double) +
      double(id.size()) * (sizeof(tagint) + sizeof(int) + sizeof(users[0]));
}
