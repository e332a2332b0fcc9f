// SPDX-License-Identifier: GPL-2.0-only

// A periodic boundary may run through a grain, and image flags need not tell. So the grain is first found
// by the mean of its nodes on the circle of each periodic axis, and then made whole around that point.

#include "peridem_anchors.h"

#include "atom.h"
#include "peridem_collective.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

using Key = std::pair<int, tagint>;    // the batch and the grain

/// Integers add up alike in any order.
struct Phases {
  std::int64_t cosine[3] = {}, sine[3] = {};

  void add(const Period &period, const Vec3 &x)
  {
    constexpr double UNIT = 1 << 20;
    const double up = x.z * period.inverse.z, along = (x.y - up * period.yz) * period.inverse.y;
    const Vec3 turns{(x.x - along * period.xy - up * period.xz) * period.inverse.x, along, up};
    for (int axis = 0; axis < 3; ++axis) {
      cosine[axis] += std::llround(UNIT * std::cos(2 * PI * turns[axis]));
      sine[axis] += std::llround(UNIT * std::sin(2 * PI * turns[axis]));
    }
  }

  void join(const Phases &other)
  {
    for (int axis = 0; axis < 3; ++axis) {
      cosine[axis] += other.cosine[axis];
      sine[axis] += other.sine[axis];
    }
  }

  Vec3 mean(const Period &period) const
  {
    const auto turns = [this](int axis) {
      return std::atan2(double(sine[axis]), double(cosine[axis])) / (2 * PI);
    };
    return turns(0) * Vec3{period.length.x, 0, 0} + turns(1) * Vec3{period.xy, period.length.y, 0} +
        turns(2) * Vec3{period.xz, period.yz, period.length.z};
  }
};

template <class Sum> void add_over_ranks(std::map<Key, Sum> &sums, MPI_Comm world)
{
  struct Part {
    int batch;
    tagint grain;
    Sum sum;
  };
  std::vector<Part> parts;
  parts.reserve(sums.size());
  for (const auto &each : sums) parts.push_back({each.first.first, each.first.second, each.second});
  sums.clear();
  for (const Part &part : gather_everywhere(parts, world))
    sums[{part.batch, part.grain}].join(part.sum);
}

}    // namespace

void PeriDEM::anchor_grains(const LAMMPS *lmp, Nodes &nodes)
{
  std::vector<int> waiting;
  for (int i = 0; i < lmp->atom->nlocal; ++i)
    if (!nodes.anchored(i)) waiting.push_back(i);
  if (!anywhere(!waiting.empty(), lmp->world)) return;

  std::map<Key, Phases> phases;
  for (int i : waiting)
    phases[{nodes[i].batch, nodes[i].grain}].add(nodes.batches[nodes[i].batch].period,
                                                 nodes[i].reference);
  add_over_ranks(phases, lmp->world);
  for (const auto &each : phases) {
    Batch &batch = nodes.batches[each.first.first];
    batch.anchors[each.first.second] = each.second.mean(batch.period);
  }

  std::map<Key, Bounds> bounds;
  for (int i : waiting) bounds[{nodes[i].batch, nodes[i].grain}].add(nodes.place_in_grain(i));
  add_over_ranks(bounds, lmp->world);
  for (const auto &each : bounds) {
    Vec3 &anchor = nodes.batches[each.first.first].anchors[each.first.second];
    anchor = anchor + 0.5 * (each.second.lo + each.second.hi);
  }
}
