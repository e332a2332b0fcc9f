// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_bond_table.h"

#include "atom.h"
#include "error.h"
#include "peridem_sample_record.h"
#include "update.h"

#include <algorithm>
#include <map>
#include <set>

#ifdef __GLIBC__
#include <malloc.h>
#endif

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

/// A tile of rows with fewer members takes in further grains.
constexpr int FEW_MEMBERS = 64;

/// Loose lists are small, and the holes they leave mostly too small for a tile's arrays. Kept, they
/// would add a fifth to the process.
void release_free_memory()
{
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

}    // namespace

std::vector<tagint> BondTable::partners(int i) const
{
  if (is_loose(i)) return loose[i].ids();
  const BondTile &tile = tile_of(i);
  std::vector<tagint> ids;
  ids.reserve(intact(i));
  for (int other : partner_slots(i)) ids.push_back(tile.id[other]);
  return ids;
}

std::pair<int, int> BondTable::find_bond(int i, tagint partner) const
{
  const BondTile &tile = tile_of(i);
  return {place[i].tile, tile.entry_between(place[i].slot, tile.slot_of(partner, place[i].slot))};
}

void BondTable::add_lost_partner(int i, tagint partner)
{
  std::vector<tagint> ids = lost_partners(i);
  ids.insert(std::lower_bound(ids.begin(), ids.end(), partner), partner);
  set_lost_partners(i, ids);
}

void BondTable::loosen(int i)
{
  set_partners(i, partners(i));
  place[i] = Place();
}

// One tile at a time, so that the two forms are never both in memory whole.
void BondTable::loosen_all()
{
  std::vector<std::vector<int>> members(tiles.size());
  for (int i = 0; i < atom->nlocal; ++i)
    if (place[i].tile >= 0) members[place[i].tile].push_back(i);
  for (std::size_t t = 0; t < tiles.size(); ++t) {
    for (int i : members[t]) loosen(i);
    tiles[t] = BondTile();
  }
  tiles.clear();
}

BondTable::Census BondTable::locate(int t)
{
  BondTile &tile = tiles[t];
  const int nlocal = atom->nlocal;
  const tagint *tag = atom->tag;
  Census census;
  for (int s = 0; s < tile.slots(); ++s) {
    int &i = tile.index[s];
    if (i >= nlocal || tag[i] != tile.id[s]) i = atom->map(tile.id[s]);
    if (tile.member[s] && (i < 0 || i >= nlocal || place[i].tile != t)) {
      tile.member[s] = false;
      tile.abandon(s);
    }
  }
  tile.tidy();

  for (int s = 0; s < tile.slots(); ++s) {
    census.members += tile.member[s];
    if (tile.member[s]) census.grain = nodes.grain[tile.index[s]];
    census.unbonded += tile.bonds(s) == 0;
    if (tile.index[s] >= 0) continue;
    census.missing += tile.bonds(s) > 0;
    tile.index[s] = 0;    // the kernel loads every slot
  }
  tile.follow_indices();
  return census;
}

void BondTable::note_missing(const BondTile &tile)
{
  for (int s = 0; s < tile.slots(); ++s)
    if (atom->map(tile.id[s]) < 0)
      for (int other : tile.partner_slots(s)) missing.note(tile.id[other], tile.id[s]);
}

double BondTable::borrowed_work() const
{
  double total = 0;
  for (const BondTile &tile : tiles) total += tile.borrowed_work;
  return total;
}

// Nodes that arrive one by one get tiles in which most rows are borrowed, and nearly empty. Once those
// have cost as much as making all tiles again would, it is time to do that.
bool BondTable::worth_starting_afresh()
{
  constexpr double STEPS_TO_MAKE_A_TILE = 40;
  wasted_work +=
      larger(0, borrowed_work() - borrowed_at_first) * larger(1, update->ntimestep - last_refresh);
  last_refresh = update->ntimestep;
  double work = 0;
  for (const BondTile &tile : tiles) work += tile.work();
  return wasted_work > STEPS_TO_MAKE_A_TILE * work;
}

void BondTable::refresh(const BondModel &model, const Threads &threads)
{
  missing = Culprit();
  just_broken.clear();
  if (worth_starting_afresh()) loosen_all();
  const bool afresh = tiles.empty();

  std::vector<int> waiting;
  for (int i = 0; i < atom->nlocal; ++i)
    if (loose[i].size() > 0) waiting.push_back(i);
  const bool arrivals = !waiting.empty();
  std::set<tagint> grains_arriving;
  for (int i : waiting) grains_arriving.insert(nodes.grain[i]);

  std::vector<Census> census(tiles.size());
  threads.run(tiles.size(), [&](int t, int) {
    census[t] = locate(t);
  });

  // Tiles with many idle slots are made again, and small ones take in what has arrived.
  for (std::size_t t = 0; t < tiles.size(); ++t) {
    BondTile &tile = tiles[t];
    if (census[t].missing > 0) note_missing(tile);
    const bool joins = arrivals && census[t].members < FEW_MEMBERS &&
        (!tile.has_stencil() || grains_arriving.count(census[t].grain));
    if (4 * census[t].unbonded <= tile.slots() && !joins) continue;
    for (int s = 0; s < tile.slots(); ++s) {
      if (!tile.member[s]) continue;
      loosen(tile.index[s]);
      waiting.push_back(tile.index[s]);
    }
    tile = BondTile();
  }

  // Each thread should get several tiles.
  make_tiles(waiting, model,
             threads.count() == 1
                 ? MOST_SLOTS
                 : std::min(+MOST_SLOTS, std::max(1024, atom->nlocal / (4 * threads.count()))));
  if (afresh) {
    borrowed_at_first = borrowed_work();
    wasted_work = 0;
  }
  if (missing.found(world)) partner_out_of_reach(missing);
}

// A tile for each grain, in the order in which they lie in memory.
void BondTable::make_tiles(const std::vector<int> &waiting, const BondModel &model,
                           int most_members)
{
  std::map<std::pair<int, tagint>, std::size_t> number;
  std::vector<std::vector<int>> grains;
  for (int i : waiting) {
    if (loose[i].size() == 0) continue;
    const std::size_t g =
        number.insert({{nodes.batch[i], nodes.grain[i]}, grains.size()}).first->second;
    if (g == grains.size()) grains.emplace_back();
    grains[g].push_back(i);
  }
  if (grains.empty()) return;

  TileMaker maker(lmp, nodes, loose, model, missing);
  first_vacancy = 0;
  std::vector<int> members;
  for (const std::vector<int> &grain : grains) {
    if (maker.takes_stencil(grain[0])) {
      make_tile(grain, maker, most_members);
      continue;
    }
    members.insert(members.end(), grain.begin(), grain.end());
    if (members.size() < FEW_MEMBERS) continue;
    make_tile(members, maker, most_members);
    members.clear();
  }
  if (!members.empty()) make_tile(members, maker, most_members);
}

// Too many nodes are halved across their longest extent, which leaves few bonds between tiles.
void BondTable::make_tile(std::vector<int> members, TileMaker &maker, int most_members)
{
  BondTile tile;
  if (int(members.size()) > most_members || !maker.make(members, tile)) {
    Bounds bounds;
    for (int i : members) bounds.add(nodes.reference[i]);
    const int axis = bounds.longest_axis();
    const auto middle = members.begin() + members.size() / 2;
    std::nth_element(members.begin(), middle, members.end(), [this, axis](int i, int j) {
      return nodes.reference[i][axis] < nodes.reference[j][axis];
    });
    make_tile({members.begin(), middle}, maker, most_members);
    make_tile({middle, members.end()}, maker, most_members);
    return;
  }

  while (first_vacancy < tiles.size() && tiles[first_vacancy].slots() > 0) ++first_vacancy;
  if (first_vacancy == tiles.size()) tiles.emplace_back();
  for (int s = 0; s < tile.slots(); ++s) {
    if (!tile.member[s]) continue;
    place[tile.index[s]].tile = first_vacancy;
    place[tile.index[s]].slot = s;
    loose[tile.index[s]] = PartnerList();
  }
  tile.serial = ++tiles_made;
  tiles[first_vacancy] = std::move(tile);

  constexpr int NODES_BETWEEN_RELEASES = 2 * MOST_SLOTS;
  tiled_since_release += members.size();
  if (tiled_since_release < NODES_BETWEEN_RELEASES) return;
  release_free_memory();
  tiled_since_release = 0;
}

bool BondTable::lacks_partners() const
{
  for (int i = 0; i < atom->nlocal; ++i)
    for (tagint id : partners(i))
      if (atom->map(id) < 0) return true;
  return false;
}

void BondTable::partner_out_of_reach(const Culprit &bond) const
{
  error->all(FLERR,
             fmt::format("Node {} has an intact bond to node {}, which is lost or out of reach. If "
                         "it left the box, enlarge the box or use thermo_modify lost ignore; if "
                         "the bond is meant to stretch that "
                         "far, raise comm_modify cutoff; otherwise the time step may be too large",
                         bond.node, bond.partner));
}

void BondTable::grow(int nmax)
{
  place.resize(nmax);
  loose.resize(nmax);
  lost.resize(nmax);
}

void BondTable::move(int from, int to)
{
  if (from == to) return;
  place[to] = place[from];
  loose[to] = std::move(loose[from]);
  lost[to] = std::move(lost[from]);
}

void BondTable::reset(int i)
{
  place[i] = Place();
  loose[i] = PartnerList();
  lost[i] = PartnerList();
}

void BondTable::transfer(int i, Record &record)
{
  std::vector<tagint> ids = partners(i);
  transfer_ids(ids, record);
  if (!ids.empty() && nodes.batch[i] < 0) record.damaged();
  if (record.reading()) set_partners(i, ids);
  if (record.version() < 6) return;
  ids = lost_partners(i);
  transfer_ids(ids, record);
  if (record.reading()) set_lost_partners(i, ids);
}

double BondTable::memory_usage() const
{
  double bytes = double(place.size()) * (sizeof(Place) + 2 * sizeof(PartnerList));
  for (const BondTile &tile : tiles) bytes += tile.memory_usage();
  return bytes;
}
