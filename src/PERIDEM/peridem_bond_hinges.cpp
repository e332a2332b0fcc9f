// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_bond_hinges.h"

#include "atom.h"
#include "comm.h"
#include "peridem_util_collective.h"

#include <algorithm>
#include <unordered_map>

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

bool holds(const std::vector<tagint> &ids, tagint id)
{
  return std::binary_search(ids.begin(), ids.end(), id);
}

class Sweep : protected Pointers {
 public:
  Sweep(LAMMPS *lammps, Nodes &all, const BondTable &bonds) :
      Pointers(lammps), nodes(all), table(bonds)
  {
    for (int i = 0; i < atom->nlocal; ++i)
      if (table.has_lost_partners(i)) list(i);
    if (comm->nprocs > 1 && send_new_lists()) answer_ghosts();
  }

  BondTable::Ends find_hinges(const BondModel &model) const;

 private:
  Nodes &nodes;
  const BondTable &table;

  /// By the index that LAMMPS maps an ID to: the nodes that have lost partners, and those beside them
  /// whose bonds another rank must know.
  std::unordered_map<int, Partners> lists;
  std::vector<int> unsent;

  void list(int i)
  {
    lists[i] = {table.partners(i), table.lost_partners(i)};
    unsent.push_back(i);
  }

  bool send_new_lists();
  void answer_ghosts();
  bool is_hinge(const Partners &own, std::size_t place, int partner) const;
};

// A message has only a few doubles for each node, so long lists go in several turns. Returns whether any
// rank had a list to send.
bool Sweep::send_new_lists()
{
  constexpr int TURN = Nodes::LARGEST_SHARE - Nodes::SEND_SOME_OVERHEAD;
  std::unordered_map<tagint, std::vector<double>> coded;
  int longest = 0;
  for (int i : unsent) {
    Record record(error);
    lists[i].transfer(record);
    std::vector<double> &numbers = coded[atom->tag[i]];
    numbers.resize(record.size_in_doubles());
    longest = std::max(longest, record.write_per_atom(numbers.data()));
  }
  unsent.clear();

  longest = reduce(longest, MPI_INT, MPI_MAX, world);
  for (int first = 0; first < longest; first += TURN) {
    const auto pack = [&](int i, double *part) -> int {
      const auto found = coded.find(atom->tag[i]);
      if (found == coded.end() || int(found->second.size()) <= first) return 0;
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
  }

  for (const auto &each : coded) {
    const int i = atom->map(each.first);
    if (i < atom->nlocal) continue;
    Record record = Record::per_atom(each.second.data(), error);
    lists[i].transfer(record);
  }
  return longest > 0;
}

// The owner of a ghost that has lost partners needs the bonds of its remaining partners on this rank.
void Sweep::answer_ghosts()
{
  std::vector<int> wanted;
  for (const auto &each : lists)
    if (each.first >= atom->nlocal)
      for (tagint id : each.second.intact) wanted.push_back(atom->map(id));
  for (int i : wanted)
    if (i >= 0 && i < atom->nlocal && !lists.count(i)) list(i);
  send_new_lists();
}

// The bond is that to own.intact[place], whose index is `partner`.
bool Sweep::is_hinge(const Partners &own, std::size_t place, int partner) const
{
  const auto found = lists.find(partner);
  const Partners *other = found == lists.end() ? nullptr : &found->second;
  const auto has = [&](tagint id) {
    return other ? holds(other->intact, id) : table.bonded(partner, id);
  };
  const auto had = [&](tagint id) {
    return has(id) || (other && holds(other->lost, id));
  };

  // Nodes with close IDs tend to be close, so the search for a triangle starts beside the partner.
  const auto beside = own.intact.begin() + place;
  if (std::any_of(beside + 1, own.intact.end(), has) ||
      std::any_of(own.intact.rend() - place, own.intact.rend(), has))
    return false;
  return std::any_of(own.lost.begin(), own.lost.end(), had) ||
      std::any_of(own.intact.begin(), own.intact.end(), had);
}

BondTable::Ends Sweep::find_hinges(const BondModel &model) const
{
  const int nlocal = atom->nlocal;
  BondTable::Ends ends;
  for (const auto &each : lists) {
    const int i = each.first;
    const Partners &own = each.second;
    for (std::size_t place = 0; !own.lost.empty() && place < own.intact.size(); ++place) {
      const int j = atom->map(own.intact[place]);
      if (j < 0 || (i >= nlocal && j >= nlocal)) continue;
      if (!model.breaks_hinges(model.material(atom->type[i], atom->type[j]))) continue;
      if (!is_hinge(own, place, j)) continue;
      if (i < nlocal) ends.emplace_back(i, j);
      if (j < nlocal) ends.emplace_back(j, i);
    }
  }
  return ends;
}

}    // namespace

BondTable::Ends PeriDEM::sweep_for_hinges(LAMMPS *lmp, Nodes &nodes, BondTable &table,
                                          const BondModel &model)
{
  BondTable::Ends ends = Sweep(lmp, nodes, table).find_hinges(model);
  table.forget_lost_partners();
  return ends;
}
