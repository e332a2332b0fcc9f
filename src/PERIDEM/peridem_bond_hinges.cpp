// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_bond_hinges.h"

#include "atom.h"
#include "comm.h"
#include "peridem_util_collective.h"

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

/// The IDs of a node's partners, in ascending order.
struct Partners {
  std::vector<tagint> intact, lost;

  void transfer(Record &record)
  {
    transfer_ids(intact, record);
    transfer_ids(lost, record);
  }
};

class Collector : protected Pointers {
 public:
  Collector(LAMMPS *lammps, Nodes &all, const BondTable &bonds) :
      Pointers(lammps), nodes(all), table(bonds)
  {
    for (int i = 0; i < atom->nlocal; ++i)
      if (table.has_lost_partners(i)) list(i, {{}, table.lost_partners(i)});
    const auto has_lost_any = [this](int i) {
      return table.has_lost_partners(i);
    };
    if (comm->nprocs > 1 && send_partners(has_lost_any)) answer_ghosts();
  }

  Losses losses;

 private:
  Nodes &nodes;
  const BondTable &table;

  void list(int i, const Partners &partners)
  {
    std::vector<tagint> &ids = losses.ids;
    const int first = ids.size();
    ids.insert(ids.end(), partners.lost.begin(), partners.lost.end());
    ids.insert(ids.end(), partners.intact.begin(), partners.intact.end());
    losses.nodes.push_back(
        {atom->tag[i], i, first, first + int(partners.lost.size()), int(ids.size())});
  }

  std::vector<double> encode(int i) const
  {
    Record record(error);
    Partners{table.partners(i), table.lost_partners(i)}.transfer(record);
    std::vector<double> numbers(record.size_in_doubles());
    record.write_per_atom(numbers.data());
    return numbers;
  }

  bool send_partners(const std::function<bool(int)> &chosen);
  void answer_ghosts();
};

// Lists the ghosts of the chosen owned nodes. A message has only a few doubles for each node, so long lists go
// in several turns. Returns whether any rank had a list to send.
bool Collector::send_partners(const std::function<bool(int)> &chosen)
{
  constexpr int TURN = Nodes::LARGEST_SHARE - Nodes::SEND_SOME_OVERHEAD;
  std::unordered_map<tagint, std::vector<double>> coded;
  int longest = 0, first = 0;
  const auto pack = [&](int i, double *part) -> int {
    if (i < atom->nlocal && !chosen(i)) return 0;
    auto found = coded.find(atom->tag[i]);
    if (found == coded.end() && i < atom->nlocal)
      found = coded.emplace(atom->tag[i], encode(i)).first;
    if (found == coded.end() || int(found->second.size()) <= first) return 0;
    longest = std::max(longest, int(found->second.size()));
    const int count = std::min(+TURN, int(found->second.size()) - first);
    std::copy_n(found->second.begin() + first, count, part);
    return count;
  };
  // A node may have several ghosts here, and each gets the same part.
  const auto unpack = [&](int ghost, const double *part, int count) {
    std::vector<double> &numbers = coded[atom->tag[ghost]];
    if (int(numbers.size()) == first) numbers.insert(numbers.end(), part, part + count);
  };
  nodes.send_some(TURN, pack, unpack);
  longest = reduce(longest, MPI_INT, MPI_MAX, world);
  for (first = TURN; first < longest; first += TURN) nodes.send_some(TURN, pack, unpack);

  for (const auto &each : coded) {
    const int i = atom->map(each.first);
    if (i < atom->nlocal) continue;
    Record record = Record::per_atom(each.second.data(), error);
    Partners partners;
    partners.transfer(record);
    list(i, partners);
  }
  return longest > 0;
}

// The owner of a ghost that has lost partners needs the bonds of its remaining partners on this rank.
void Collector::answer_ghosts()
{
  std::unordered_set<int> wanted;
  for (const SweptNode<tagint> &node : losses.nodes)
    for (int k = node.first_intact; k < node.end; ++k) {
      const int i = atom->map(losses.ids[k]);
      if (i >= 0 && i < atom->nlocal && !table.has_lost_partners(i)) wanted.insert(i);
    }
  for (int i : wanted) list(i, {});
  send_partners([&wanted](int i) {
    return wanted.count(i) > 0;
  });
}

/// An owned node's intact bonds, as HingeRule reads them.
struct TileRow {
  const BondTile &tile;
  std::vector<int> slots;

  int size() const { return slots.size(); }
  tagint id(int k) const { return tile.id[slots[k]]; }
  int index(int k) const { return tile.index[slots[k]]; }
  static bool intact(int) { return true; }
};

}    // namespace

Losses PeriDEM::collect_losses(LAMMPS *lmp, Nodes &nodes, BondTable &table)
{
  Losses losses = std::move(Collector(lmp, nodes, table).losses);
  for (const SweptNode<tagint> &node : losses.nodes)
    if (node.index < lmp->atom->nlocal) table.set_lost_partners(node.index, {});
  radix_sort(losses.nodes, [](const SweptNode<tagint> &node) {
    return std::uint64_t(node.id);
  });
  return losses;
}

BondTable::Ends PeriDEM::find_hinges(const Atom &atom, const Losses &losses, const BondTable &table,
                                     const BondModel &model)
{
  const HingeRule<tagint> rule{losses.nodes.data(), int(losses.nodes.size()), losses.ids.data(),
                               atom.nlocal};
  const auto bonded = [&table](int j, tagint id) {
    return table.bonded(j, id);
  };
  BondTable::Ends ends;
  for (const SweptNode<tagint> &node : losses.nodes) {
    const int i = node.index;
    if (i >= atom.nlocal || table.intact(i) == 0) continue;
    const TileRow row{table.tile_of(i), table.partner_slots(i)};
    for (int k = 0; k < row.size(); ++k) {
      const int j = row.index(k);
      if (!model.breaks_hinges(model.material(atom.type[i], atom.type[j]))) continue;
      if (!rule.is_hinge(node, row, k, bonded)) continue;
      ends.emplace_back(i, j);
      if (j < atom.nlocal) ends.emplace_back(j, i);
    }
  }
  return ends;
}
