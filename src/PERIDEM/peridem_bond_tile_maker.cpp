// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_bond_tile_maker.h"

#include "atom.h"
#include "error.h"

#include <algorithm>
#include <unordered_map>

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

/// Makes BondValues, which stay uniform until two differ.
class Collector {
 public:
  explicit Collector(const BondTile &tile) : entries(tile.partner.size()) {}

  void set(int entry, double value)
  {
    if (values.empty()) values.assign(GROUP, value);
    if (values.size() == GROUP && value != values[0]) values.resize(entries, double(values[0]));
    if (values.size() != GROUP) values[entry] = value;
  }

  BondValues finish()
  {
    if (values.empty()) values.assign(GROUP, 0);
    return {std::move(values)};
  }

 private:
  std::size_t entries;
  std::vector<double> values;
};

/// Trades each entry's upper limit for a byte, if there are few enough different ones.
void index_limits(BondTile &tile)
{
  constexpr int MOST_LIMITS = 256;
  if (tile.longest.uniform()) return;
  std::vector<double> limits;
  for (double limit : tile.longest.values) {
    const auto place = std::lower_bound(limits.begin(), limits.end(), limit);
    if (place != limits.end() && *place == limit) continue;
    if (limits.size() == MOST_LIMITS) return;
    limits.insert(place, limit);
  }

  // Each takes the highest byte that is free and does not overstate it. If none is left, they rise by 0.
  const auto number = [&limits](double rise) {
    std::vector<int> bytes(limits.size());
    int byte = rise > 0 ? MOST_LIMITS : limits.size();
    for (int k = limits.size() - 1; k >= 0; --k) {
      while (--byte > 0 && limits[0] + byte * rise > limits[k]) {}
      bytes[k] = byte;
    }
    return bytes;
  };
  tile.limit_rise = smaller(limits.back() - limits[0], 1) / 64;
  if (number(tile.limit_rise)[0] < 0) tile.limit_rise = 0;
  const std::vector<int> bytes = number(tile.limit_rise);

  tile.limits.assign(bytes.back() + 1, limits[0]);
  for (std::size_t k = 0; k < limits.size(); ++k) tile.limits[bytes[k]] = limits[k];
  tile.limit_index.reserve(tile.partner.size());
  for (double limit : tile.longest.values)
    tile.limit_index.push_back(
        bytes[std::lower_bound(limits.begin(), limits.end(), limit) - limits.begin()]);
  tile.longest = {std::vector<double>(GROUP, limits[0])};
}

/// Trades each entry's inverse length for two bytes, if the different ones fit the first cache. On a
/// lattice they differ only by the rounding of the positions, which is kept.
void pack_lengths(BondTile &tile)
{
  constexpr std::size_t MOST_LENGTHS = 2048;
  if (!tile.weight.uniform()) return;
  std::vector<double> lengths{0};
  std::unordered_map<double, std::uint16_t> numbers{{0, 0}};
  std::vector<std::uint16_t> index;
  index.reserve(tile.inverse_length.size());
  for (double length : tile.inverse_length) {
    auto known = numbers.find(length);
    if (known == numbers.end()) {
      if (lengths.size() == MOST_LENGTHS) return;
      known = numbers.emplace(length, lengths.size()).first;
      lengths.push_back(length);
    }
    index.push_back(known->second);
  }
  tile.length_index = std::move(index);
  tile.inverse_length = std::move(lengths);
}

/// The factors that flaws put on the limits of a tile's bonds. It finds each slot's cells only once.
class FlawFinder {
 public:
  FlawFinder(const Nodes &known, const BondTile &bonds, bool two_dimensions) :
      nodes(known), tile(bonds), flat(two_dimensions)
  {
  }

  /// `offset` leads from the first slot's node to the other's.
  double strength(const Flaws &flaws, int slot, int other, const Vec3 &offset)
  {
    if (!flaws.any()) return 1;
    const Slot &a = seen(flaws, slot), &b = seen(flaws, other);

    // In a grain that joins its own periodic image, the seam is no flaw.
    const Vec3 beyond = a.place + offset;
    if (norm2(beyond - b.place) > norm2(offset) / 4)
      return flaws.strength(a.cells, flaws.cells(nodes[tile.index[other]].grain, beyond, flat));
    return flaws.strength(a.cells, b.cells);
  }

 private:
  struct Slot {
    const Flaws *flaws;
    Vec3 place;
    Flaws::Cells cells;
  };

  const Nodes &nodes;
  const BondTile &tile;
  bool flat;
  std::vector<Slot> slots;

  const Slot &seen(const Flaws &flaws, int s)
  {
    slots.resize(tile.slots());
    if (slots[s].flaws == &flaws) return slots[s];
    const Vec3 place = nodes.place_in_grain(tile.index[s]);
    return slots[s] = {&flaws, place, flaws.cells(nodes[tile.index[s]].grain, place, flat)};
  }
};

}    // namespace

TileMaker::TileMaker(LAMMPS *lammps, Nodes &known, const std::vector<PartnerList> &bonds,
                     const BondModel &coefficients, Culprit &not_found) :
    Pointers(lammps),
    nodes(known), loose(bonds), model(coefficients), missing(not_found),
    slot_of(atom->nlocal + atom->nghost, -1)
{
}

bool TileMaker::make(const std::vector<int> &members, BondTile &tile)
{
  if (!assign_slots(members, tile)) return false;
  const std::vector<std::pair<int, int>> bonds = list_bonds(tile);
  std::vector<int> lengths(tile.slots(), 0);
  for (const auto &bond : bonds) ++lengths[bond.first];
  tile.lay_out(lengths);
  for (const auto &bond : bonds) tile.append(bond.first, bond.second);
  evaluate(tile);

  // Packing slows the kernel a little, so it is only for ranks whose bonds are too many for a cache.
  constexpr double MANY_BONDS = 2e6;
  if (double(bonds.size()) * atom->nlocal > MANY_BONDS * members.size()) pack_lengths(tile);
  return true;
}

bool TileMaker::assign_slots(const std::vector<int> &members, BondTile &tile)
{
  for (int i : named) slot_of[i] = -1;
  named = members;
  for (int i : members) slot_of[i] = 0;
  for (int i : members)
    for (tagint id : loose[i].ids()) {
      const int j = atom->map(id);
      if (j < 0) {
        missing.note(atom->tag[i], id);
      } else if (slot_of[j] < 0) {
        slot_of[j] = 0;
        named.push_back(j);
      }
    }
  if (named.size() > MOST_SLOTS) return false;

  const tagint *tag = atom->tag;
  std::sort(named.begin(), named.end(), [tag](int i, int j) {
    return tag[i] < tag[j];
  });
  tile.index = named;
  tile.id.resize(named.size());
  tile.member.assign(named.size(), false);
  for (int s = 0; s < tile.slots(); ++s) {
    slot_of[named[s]] = s;
    tile.id[s] = tag[named[s]];
  }
  for (int i : members) tile.member[slot_of[i]] = true;
  return true;
}

// The lower and the higher slot, once for each bond of a member.
std::vector<std::pair<int, int>> TileMaker::list_bonds(const BondTile &tile) const
{
  std::vector<std::pair<int, int>> bonds;
  for (int s = 0; s < tile.slots(); ++s) {
    if (!tile.member[s]) continue;
    for (tagint id : loose[tile.index[s]].ids()) {
      const int j = atom->map(id);
      if (j < 0) continue;
      if (slot_of[j] > s)
        bonds.emplace_back(s, slot_of[j]);
      else if (!tile.member[slot_of[j]])
        bonds.emplace_back(slot_of[j], s);
    }
  }
  return bonds;
}

// A bond is always worked out from its node with the lower ID, so every tile gets the same bits.
void TileMaker::evaluate(BondTile &tile)
{
  Collector weights(tile), upper_limits(tile), lower_limits(tile);
  std::vector<SymmetricTensor> stiffness(tile.slots());
  FlawFinder finder(nodes, tile, model.space.flat());
  for (int s = 0; s < tile.slots(); ++s) {
    const int i = tile.index[s];
    const BondMaterial *previous = nullptr;
    double stretch = 0;
    for (int entry = tile.first_entry(s), end = entry + tile.bonds_to_higher(s); entry < end;
         ++entry) {
      const int other = tile.higher_slot(entry), j = tile.index[other];
      const BondMaterial &material = model.material(atom->type[i], atom->type[j]);
      if (!material.bonds())
        error->one(FLERR,
                   "Nodes {} and {} are bonded, but their types {} and {} have no {} coefficients",
                   atom->tag[i], atom->tag[j], atom->type[i], atom->type[j],
                   model.state_based ? "peridem/lps" : "peridem/pmb");
      if (&material != previous) stretch = material.critical_stretch(nodes[i].grain);
      previous = &material;

      // Summed in the kernel's order, so that an undeformed bond has no force at all.
      const Vec3 offset = nodes.reference_offset(i, j);
      const double length = norm(offset), inverse_length = 1 / length;
      const Vec3 direction = inverse_length * offset;
      const double volume_i = nodes.volume[i], volume_j = nodes.volume[j];
      double c =
          model.micromodulus(material, length, model.pair_spacing(material, volume_i, volume_j));
      if (model.correction == Correction::SURFACE)
        c *= (nodes.surface[i].factor(direction) + nodes.surface[j].factor(direction)) / 2;

      tile.inverse_length[entry] = inverse_length;
      weights.set(entry, c * volume_i * volume_j);
      upper_limits.set(entry, 1 + stretch * finder.strength(material.flaws, s, other, offset));
      lower_limits.set(entry, larger(0, 1 - material.compression));
      stiffness[s].add(c * volume_j * inverse_length, direction);
      stiffness[other].add(c * volume_i * inverse_length, direction);
    }

    // Broken bonds stay counted, so that the stable step does not depend on where a run is split.
    // Losing bonds never raises the eigenvalue; only new coefficients can.
    if (!tile.member[s]) continue;
    const double largest =
        stiffness[s].largest_eigenvalue() / model.base_micromodulus(atom->type[i]);
    if (largest > nodes[i].bond_stiffness * (1 + 1e-6)) nodes[i].bond_stiffness = largest;
  }
  tile.weight = weights.finish();
  tile.longest = upper_limits.finish();
  tile.shortest = lower_limits.finish();
  index_limits(tile);
}
