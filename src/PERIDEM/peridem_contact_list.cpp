// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_contact_list.h"

#include "atom_vec.h"
#include "domain.h"
#include "neighbor.h"
#include "peridem_contact_kernel.h"

#include <numeric>

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

/// Appends the pairs that have a node in the range.
void take_share(const std::vector<ContactPairs> &lists, Range nodes, ContactPairs &share)
{
  for (const ContactPairs &list : lists)
    for (const ContactPair &pair : list)
      if (nodes.has(pair.a) || nodes.has(pair.b)) share.push_back(pair);
}

}    // namespace

ContactPairs ContactRule::Candidates::finish()
{
  const tagint *id = rule.atom->tag;
  radix_sort(doubtful, [](const ContactPair &pair) {
    return std::uint64_t(std::min(pair.a, pair.b));
  });
  const int nlocal = rule.atom->nlocal;
  for (const ContactPair &pair : doubtful)
    if (!(pair.a < nlocal ? rule.bond_table->bonded(pair.a, id[pair.b])
                          : rule.bond_table->bonded(pair.b, id[pair.a])))
      kept.push_back(pair);
  return std::move(kept);
}

std::vector<Exclusion> PeriDEM::exclusions_of(const LAMMPS *lmp)
{
  const Neighbor &lists = *lmp->neighbor;
  std::vector<Exclusion> all;
  for (int i = 1; lists.nex_type && i <= lmp->atom->ntypes; ++i)
    for (int j = i; j <= lmp->atom->ntypes; ++j)
      if (lists.ex_type[i][j]) all.push_back({Exclusion::TYPES, i, j});
  for (int k = 0; k < lists.nex_group; ++k)
    all.push_back({Exclusion::GROUPS, lists.ex1_bit[k], lists.ex2_bit[k]});
  for (int k = 0; k < lists.nex_mol; ++k)
    all.push_back({lists.ex_mol_intra[k] ? Exclusion::WITHIN_GRAINS : Exclusion::BETWEEN_GRAINS,
                   lists.ex_mol_bit[k], lists.ex_mol_bit[k]});
  return all;
}

void ContactRule::drop_excluded(ContactPairs &pairs) const
{
  if (!neighbor->exclude) return;
  for (const Exclusion &exclusion : exclusions_of(lmp)) {
    const auto is_covered = [&](const ContactPair &pair) {
      return exclusion.covers({atom->type[pair.a], atom->mask[pair.a]},
                              {atom->type[pair.b], atom->mask[pair.b]},
                              nodes.same_grain(pair.a, pair.b));
    };
    pairs.erase(std::remove_if(pairs.begin(), pairs.end(), is_covered), pairs.end());
  }
}

ContactList::ContactList(LAMMPS *lammps, const Nodes &known, const ContactRule &given,
                         const Threads &team, double largest_radius) :
    Pointers(lammps),
    parts(team.count()), nodes(known), rule(given), threads(team), radius(largest_radius),
    surveyed(team.count())
{
}

// The borders stay from one survey to the next, since its pairs were shared out by them.
void ContactList::share_out_nodes()
{
  int border = 0;
  for (std::size_t p = 0; p < parts.size(); ++p) {
    const int next = p + 1 == parts.size()
        ? atom->nlocal
        : std::min<int>(atom->nlocal, settled.size() * (p + 1) / parts.size());
    parts[p].nodes = {border, next};
    border = next;
  }
}

int ContactList::part_of(int i) const
{
  int p = 0;
  while (i >= parts[p].nodes.last) ++p;
  return p;
}

bool ContactList::was_surveyed(int i) const
{
  return i < atom->nlocal && i < int(surveyed_id.size()) && surveyed_id[i] == atom->tag[i];
}

void ContactList::survey()
{
  const int nlocal = atom->nlocal;
  const double *x = flat(atom->x);
  skin = neighbor->skin;
  slack = smaller(skin / 2, radius / 4);
  survey_debt = 0;
  surveyed_id.assign(atom->tag, atom->tag + nlocal);
  settled.assign(nlocal, true);

  const double margin = skin + 2 * slack;
  std::vector<int> owned(nlocal);
  std::iota(owned.begin(), owned.end(), 0);
  cells.sort(x, owned, radius + margin);
  surveyed_at.resize(nlocal);
  for (int i : owned) surveyed_at[i] = row(x, i);

  std::vector<ContactPairs> close(Threads::blocks(nlocal));
  threads.over_blocks(nlocal, [&](int block, Range range) {
    ContactRule::Candidates pairs(rule, margin);
    cells.for_each_pair(x, radius + margin, range, [&pairs](int i, int j, double distance2) {
      pairs.consider(i, j, distance2);
    });
    close[block] = pairs.finish();
  });
  share_out_nodes();
  threads.run(parts.size(), [&](int p, int) {
    surveyed[p].pairs.clear();
    surveyed[p].freed.clear();
    take_share(close, parts[p].nodes, surveyed[p].pairs);
    sort_by_ids(surveyed[p].pairs, atom->tag);
  });
}

std::vector<int> ContactList::find_strays()
{
  const int nlocal = atom->nlocal, known = std::min<int>(nlocal, surveyed_id.size());
  const double *x = flat(atom->x);
  const tagint *tag = atom->tag;
  std::vector<std::vector<int>> by_block(Threads::blocks(known));
  threads.over_blocks(known, [&](int block, Range range) {
    const double limit = square(slack);
    for (int i = range.first; i < range.last; ++i) {
      if (surveyed_id[i] != tag[i]) surveyed_id[i] = 0;
      settled[i] = surveyed_id[i] != 0 && norm2(row(x, i) - surveyed_at[i]) <= limit;
    }
    for (int first = range.first; first < range.last; first += 64)
      for_each_true(
          std::min(64, range.last - first),
          [&](int k) {
            return !settled[first + k];
          },
          [&](int k) {
            by_block[block].push_back(first + k);
          });
  });
  std::fill(surveyed_id.begin() + known, surveyed_id.end(), 0);
  std::fill(settled.begin() + known, settled.end(), false);

  std::vector<int> strays;
  for (const std::vector<int> &some : by_block)
    strays.insert(strays.end(), some.begin(), some.end());
  for (int i = known; i < nlocal; ++i) strays.push_back(i);
  return strays;
}

// Ghosts reach as far as the horizon, and most are too far away to touch.
void ContactList::add_near_ghosts(std::vector<int> &strays) const
{
  const double *x = flat(atom->x);
  Bounds reach;
  for (int i : strays) reach.add(row(x, i));
  const Bounds &rest = cells.bounds();
  for (int i = atom->nlocal; i < atom->nlocal + atom->nghost; ++i)
    if (rest.near(row(x, i), radius + skin + slack) || reach.near(row(x, i), radius + skin))
      strays.push_back(i);
}

std::vector<ContactPairs> ContactList::search_around(const std::vector<int> &strays) const
{
  const double *x = flat(atom->x);
  const int nlocal = atom->nlocal;
  CellSearch among;
  among.sort_like(cells, x, strays);
  std::vector<ContactPairs> close(Threads::blocks(among.size()));
  threads.over_blocks(among.size(), [&](int block, Range range) {
    ContactRule::Candidates pairs(rule, skin);
    among.for_each_pair(x, radius + skin, range, [&](int i, int j, double distance2) {
      if (i < nlocal || j < nlocal) pairs.consider(i, j, distance2);
    });
    among.for_each_pair_with(cells, x, radius + skin, range, [&](int i, int j, double distance2) {
      if (settled[j]) pairs.consider(i, j, distance2);
    });
    close[block] = pairs.finish();
  });
  return close;
}

// A surveyed index may be nobody's by now. It is still within LAMMPS's arrays, which never shrink.
void ContactList::pick_surveyed(const ContactPairs &candidates, ContactPairs &picked) const
{
  std::vector<std::uint64_t> marks;
  mark_close(candidates, flat(atom->x), skin, marks);

  // Each is written, and then kept or not without a branch.
  const std::size_t old_size = picked.size();
  picked.resize(old_size + count_marks(marks));
  ContactPair *next = picked.data() + old_size;
  const ContactPair *pairs = candidates.data();
  const char *calm = settled.data();
  for_each_mark(marks, [=, &next](std::size_t k) {
    *next = pairs[k];
    next += calm[pairs[k].a] & calm[pairs[k].b];
  });
  picked.resize(next - picked.data());
}

void ContactList::build()
{
  // The kernels need a row to spare.
  if (atom->nlocal + atom->nghost == atom->nmax) atom->avec->grow(0);

  // Once the strays have cost as much as a survey, it is time for one.
  constexpr double COST_OF_A_STRAY = 2;
  std::vector<int> strays = find_strays();
  survey_debt += COST_OF_A_STRAY * strays.size();
  if (survey_debt > atom->nlocal || skin != neighbor->skin) {
    strays = std::vector<int>();
    survey();
  }

  share_out_nodes();

  add_near_ghosts(strays);
  const std::vector<ContactPairs> close = search_around(strays);
  threads.run(parts.size(), [&](int p, int) {
    Part &part = parts[p];
    ContactPairs others;
    take_share(close, part.nodes, others);
    pick_surveyed(surveyed[p].freed, others);
    sort_by_ids(others, atom->tag);
    part.found.clear();
    part.freed.clear();
    pick_surveyed(surveyed[p].pairs, part.found);
    merge_by_ids(part.found, others, atom->tag);
    rule.drop_excluded(part.found);
  });
}

void ContactList::add_broken(const std::vector<std::pair<int, int>> &bond_ends)
{
  if (!rule.self || bond_ends.empty()) return;
  const double *x = flat(atom->x);
  std::vector<ContactPairs> fresh(parts.size());
  for (const auto &end : bond_ends) {
    const int i = end.first, p = part_of(i);
    const auto is_for_the_other_end = [&](int j) {
      return j < i && parts[p].nodes.has(j);
    };
    const double reference2 = norm2(nodes.reference_offset(i, end.second));
    if (was_surveyed(i) && was_surveyed(end.second) && !is_for_the_other_end(end.second))
      rule.add(i, end.second, reference2, norm2(surveyed_at[i] - surveyed_at[end.second]),
               skin + 2 * slack, surveyed[p].freed);

    // Until the next reneighboring each node stays within a ball whose diameter is the skin.
    const int j = domain->closest_image(i, end.second);
    if (!is_for_the_other_end(j))
      rule.add(i, j, reference2, norm2(row(x, i) - row(x, j)), 2 * skin, fresh[p]);
  }

  for (std::size_t p = 0; p < parts.size(); ++p) {
    rule.drop_excluded(fresh[p]);
    sort_by_ids(fresh[p], atom->tag);
    merge_by_ids(parts[p].freed, fresh[p], atom->tag);
  }
}

double ContactList::memory_usage() const
{
  double pairs = 0;
  for (std::size_t p = 0; p < parts.size(); ++p)
    pairs += parts[p].found.capacity() + parts[p].freed.capacity() + surveyed[p].pairs.capacity() +
        surveyed[p].freed.capacity();
  return pairs * sizeof(ContactPair) + cells.memory_usage() +
      double(settled.size()) * (sizeof(Vec3) + sizeof(tagint) + sizeof(char));
}
