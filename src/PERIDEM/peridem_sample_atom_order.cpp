// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_sample_atom_order.h"

#include "atom.h"
#include "atom_vec.h"
#include "fix.h"
#include "peridem_util_compat.h"
#include "peridem_util_tuning.h"
#include "update.h"

#include <algorithm>
#include <array>
#include <map>
#include <numeric>

using namespace LAMMPS_NS;
using namespace PeriDEM;

void AtomOrder::begin_setup(bool take_over)
{
  interval = take_over ? atom->sortfreq : 0;
  if (interval == 0) return;
  atom->sortfreq = 0;
  sort();
}

void AtomOrder::end_setup()
{
  if (interval == 0) return;
  atom->sortfreq = interval;
  atom->nextsort = MAXBIGINT;
}

// A later fix may still need the old order before the exchange, as that of the gran styles' history does.
bool AtomOrder::due(const Fix *caller) const
{
  if (interval == 0 || update->ntimestep < last_sort + interval) return false;
  const Patterns indifferent = {"^balance", "^deform", "^deposit", "^evaporate", "^pour"};
  for (int k = modify->nfix - 1; modify->fix[k] != caller; --k)
    if ((modify->fmask[k] & FixConst::PRE_EXCHANGE) && !is_among(modify->fix[k], indifferent))
      return false;
  return true;
}

// Grains that are close in space are close in memory too, so that a range of indices is compact.
std::vector<int> AtomOrder::wanted_order() const
{
  std::vector<int> order(atom->nlocal);
  std::iota(order.begin(), order.end(), 0);
  radix_sort(order, [this](int i) {
    return std::uint64_t(atom->tag[i]);
  });

  std::map<tagint, int> number;
  std::vector<int> grain_of(order.size());
  std::vector<std::pair<std::array<double, 3>, int>> cells;
  for (int i : order) {
    const tagint grain = atom->molecule_flag ? atom->molecule[i] : nodes.grain[i];
    const auto known = number.insert({grain, cells.size()});
    grain_of[i] = known.first->second;
    if (!known.second) continue;
    const Vec3 p = 1 / (16 * atom->radius[order[0]]) * row(flat(atom->x), i);
    cells.push_back({{{std::floor(p.x), std::floor(p.y), std::floor(p.z)}}, grain_of[i]});
  }
  std::stable_sort(cells.begin(), cells.end());
  std::vector<int> turn(cells.size());
  for (std::size_t k = 0; k < cells.size(); ++k) turn[cells[k].second] = k;
  radix_sort(order, [&](int i) {
    return std::uint64_t(turn[grain_of[i]]);
  });
  return order;
}

void AtomOrder::sort()
{
  last_sort = update->ntimestep;
  atom->map_clear();
  atom->nghost = 0;
  atom->avec->clear_bonus();

  // Each cycle of the permutation parks one atom past the end.
  std::vector<int> source = wanted_order();
  const int spare = atom->nlocal;
  if (spare == atom->nmax) atom->avec->grow(0);
  for (int start = 0; start < spare; ++start) {
    if (source[start] == start) continue;
    atom->avec->copy(start, spare, 0);
    for (int to = start, from = -1; from != start; to = from) {
      from = source[to];
      source[to] = to;
      atom->avec->copy(from == start ? spare : from, to, 0);
    }
  }
  atom->map_set();
}
