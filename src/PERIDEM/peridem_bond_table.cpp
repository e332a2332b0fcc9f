// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_bond_table.h"

#include "atom.h"
#include "error.h"
#include "neighbor.h"
#include "peridem_record.h"
#include "peridem_tile_maker.h"

#include <algorithm>
#include <tuple>

#ifdef __GLIBC__
#include <malloc.h>
#endif

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

/// Rows and bonds together. Even if no two name the same node, a slot then fits in 16 bits.
constexpr int TILE_SLOTS = 65536 - CHUNK_ROWS;

/// Loose lists are small, and the holes they leave mostly too small for a tile's arrays. Kept, they
/// would add a fifth to the process.
void release_free_memory()
{
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

/// A position along a curve that keeps nearby cells together.
std::uint64_t morton_code(const Vec3 &cell)
{
  std::uint64_t code = 0;
  for (int axis = 0; axis < 3; ++axis) {
    const auto whole = std::uint64_t(std::int64_t(std::floor(cell[axis])));
    for (int bit = 0; bit < 16; ++bit) code |= ((whole >> bit) & 1) << (3 * bit + axis);
  }
  return code;
}

}    // namespace

std::vector<tagint> &BondTable::partners(int i)
{
  if (!loose[i]) loose[i].reset(new std::vector<tagint>());
  return *loose[i];
}

template <class Choose> void BondTable::loosen(Choose chosen)
{
  std::vector<char> doomed(tiles.size());
  for (std::size_t t = 0; t < tiles.size(); ++t) doomed[t] = tiles[t].rows > 0 && chosen(tiles[t]);
  if (std::count(doomed.begin(), doomed.end(), 1) == 0) return;

  // One tile at a time, so that the two forms are never both in memory whole.
  std::vector<std::vector<int>> members(tiles.size());
  for (int i = 0; i < atom->nlocal; ++i)
    if (place[i].tile >= 0 && doomed[place[i].tile]) members[place[i].tile].push_back(i);
  for (std::size_t t = 0; t < tiles.size(); ++t) {
    if (!doomed[t]) continue;
    for (int i : members[t]) {
      std::vector<tagint> &ids = partners(i);
      ids.resize(intact(i));
      for (std::size_t k = 0; k < ids.size(); ++k) ids[k] = partner(i, k);
      place[i] = Place();
    }
    tiles[t] = BondTile();
  }
}

void BondTable::loosen_all()
{
  loosen([](const BondTile &) {
    return true;
  });
  tiles.clear();
  arrivals = 0;
}

void BondTable::locate(int t)
{
  BondTile &tile = tiles[t];
  for (int r = 0; r < tile.rows; ++r) {
    if (tile.length[r] == BondTile::VACANT) continue;
    const int i = atom->map(tile.id[r]);
    if (i < 0 || i >= atom->nlocal || place[i].tile != t || place[i].row != r) tile.vacate(r);
  }

  // The kernel loads every slot, so one that nothing uses gets any node.
  bool complete = true;
  for (std::size_t s = 0; s < tile.id.size(); ++s) {
    const bool used = tile.users[s] > 0 ||
        (int(s) < tile.rows && tile.length[s] != BondTile::VACANT);
    tile.index[s] = used ? atom->map(tile.id[s]) : 0;
    if (tile.index[s] < 0) complete = false;
  }
  if (complete) return;
  for (int r = 0; r < tile.rows; ++r)
    for (int k = 0; k < tile.length[r]; ++k)
      if (atom->map(tile.partner(r, k)) < 0) missing.note(tile.id[r], tile.partner(r, k));
}

void BondTable::refresh(const BondModel &model)
{
  missing = Culprit();
  int newcomers = 0;
  for (int i = 0; i < atom->nlocal; ++i) {
    if (loose_count(i) > 0)
      ++newcomers;
    else
      loose[i].reset();
  }

  // Nodes that arrive one by one share few partners, so their tiles are slow: in time, start afresh.
  if (!tiles.empty()) arrivals += newcomers;
  if (arrivals > atom->nlocal / 4) loosen_all();
  for (std::size_t t = 0; t < tiles.size(); ++t) locate(t);

  // Worn tiles are packed again, and small ones take in whatever else is loose.
  const auto worn = [](const BondTile &tile) {
    return tile.intact < 0.75 * tile.built;
  };
  if (newcomers > 0 || std::any_of(tiles.begin(), tiles.end(), worn)) {
    loosen([&worn](const BondTile &tile) {
      return worn(tile) || (tile.rows < TILE_ROWS / 2 && tile.built < TILE_SLOTS / 4);
    });
  }
  make_tiles(model);
  if (newcomers > 32 * TILE_ROWS) release_free_memory();
  if (missing.found(world)) partner_out_of_reach(missing);
}

std::vector<int> BondTable::loose_nodes_in_order(const BondModel &model) const
{
  std::vector<std::tuple<int, tagint, std::uint64_t, int>> keys;
  double cell = 0;
  for (int i = 0; i < atom->nlocal; ++i) {
    if (loose_count(i) == 0) continue;
    if (cell == 0) cell = model.space.spacing(nodes.mean_volume());
    keys.emplace_back(nodes[i].batch, nodes[i].grain, morton_code((1 / cell) * nodes[i].reference),
                      i);
  }
  std::sort(keys.begin(), keys.end());
  std::vector<int> order;
  order.reserve(keys.size());
  for (const auto &key : keys) order.push_back(std::get<3>(key));
  return order;
}

void BondTable::make_tiles(const BondModel &model)
{
  const std::vector<int> order = loose_nodes_in_order(model);
  if (order.empty()) return;

  TileMaker maker(lmp, nodes, model, missing);
  std::size_t t = 0, made = 0;
  for (std::size_t next = 0; next < order.size();) {
    std::vector<int> members;
    for (std::size_t slots = 0; next < order.size() && members.size() < TILE_ROWS; ++next) {
      slots += 1 + loose_count(order[next]);
      if (slots > TILE_SLOTS) break;
      members.push_back(order[next]);
    }
    // Rows of like length share a chunk, which leaves little padding.
    std::stable_sort(members.begin(), members.end(), [this](int a, int b) {
      return loose_count(a) > loose_count(b);
    });

    while (t < tiles.size() && tiles[t].rows > 0) ++t;
    if (t == tiles.size()) tiles.emplace_back();
    tiles[t] = maker.make(members, *this);
    for (std::size_t r = 0; r < members.size(); ++r) {
      place[members[r]].tile = t;
      place[members[r]].row = r;
      loose[members[r]].reset();
    }
    if (++made % 32 == 0) release_free_memory();
  }
}

void BondTable::find_wrapping(const double *x, const Period &period)
{
  for (BondTile &tile : tiles) {
    Bounds bounds;
    for (std::size_t s = 0; s < tile.id.size(); ++s)
      if (tile.users[s] > 0 || (int(s) < tile.rows && tile.length[s] > 0))
        bounds.add(row(x, tile.index[s]));
    tile.wraps = false;
    for (int axis = 0; axis < 3; ++axis)
      if ((bounds.hi[axis] - bounds.lo[axis] + 2 * neighbor->skin) * period.inverse[axis] > 0.45)
        tile.wraps = true;
  }
}

void BondTable::partner_out_of_reach(const Culprit &bond) const
{
  error->all(
      FLERR,
      fmt::format(
          "Node {} has an intact bond to node {}, which is lost or out of reach. If it left the "
          "box, "
          "enlarge the box; if the bond is meant to stretch that far, raise comm_modify cutoff; "
          "otherwise the time step may be too large",
          bond.node, bond.partner));
}

void BondTable::grow(int nmax)
{
  place.resize(nmax);
  loose.resize(nmax);
}

void BondTable::move(int from, int to)
{
  if (from == to) return;
  place[to] = place[from];
  loose[to] = std::move(loose[from]);
}

void BondTable::reset(int i)
{
  place[i] = Place();
  loose[i].reset();
}

void BondTable::write(int i, RecordWriter &record) const
{
  record.integer(intact(i));
  tagint previous = 0;
  for (int k = 0; k < intact(i); ++k) {
    record.integer(partner(i, k) - previous);
    previous = partner(i, k);
  }
}

void BondTable::read(int i, RecordReader &record)
{
  reset(i);
  const std::size_t count = record.count();
  if (count > MOST_BONDS_PER_NODE || (count > 0 && nodes[i].batch < 0)) record.damaged();
  partners(i).resize(count);
  tagint previous = 0;
  for (tagint &id : partners(i)) {
    const std::uint64_t step = record.integer();
    if (step == 0 || step > std::uint64_t(MAXTAGINT - previous)) record.damaged();
    previous = id = previous + tagint(step);
  }
}

double BondTable::memory_usage() const
{
  double bytes = double(place.size()) * (sizeof(Place) + sizeof(loose[0]));
  for (const BondTile &tile : tiles) bytes += tile.memory_usage();
  return bytes;
}
