// SPDX-License-Identifier: GPL-2.0-only

// A periodic boundary may run through a grain, and image flags need not tell. So the grain is first found
// by the mean of its nodes on the circle of each periodic axis, and then made whole around that point.

#include "peridem_sample_anchors.h"

#include "atom.h"
#include "peridem_measure_grains.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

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

template <class Sum> struct OfGrain {
  GrainKey key;
  Sum sum;

  void join(const OfGrain &part) { sum.join(part.sum); }
};

/// Calls add(node, sum) for each listed node, and then use(node, the sum over its grain).
template <class Sum, class Add, class Use>
void over_grains(const LAMMPS *lmp, const Nodes &nodes, const std::vector<int> &listed, Add add,
                 Use use)
{
  Directory<OfGrain<Sum>> sums(lmp->world);
  for (int i : listed) {
    OfGrain<Sum> part{grain_key(*lmp->atom, nodes, i), Sum()};
    add(i, part.sum);
    sums.add(part);
  }
  sums.gather();
  const Entries<OfGrain<Sum>> wholes = sums.look_up_own();
  for (int i : listed) use(i, wholes.find(grain_key(*lmp->atom, nodes, i))->sum);
}

}    // namespace

void PeriDEM::anchor_grains(const LAMMPS *lmp, Nodes &nodes)
{
  std::vector<int> waiting;
  for (int i = 0; i < lmp->atom->nlocal; ++i)
    if (!nodes.anchored(i)) waiting.push_back(i);
  if (!anywhere(!waiting.empty(), lmp->world)) return;
  for (Batch &batch : nodes.batches) batch.anchored = true;
  nodes.declare_batch_fields();

  over_grains<Phases>(
      lmp, nodes, waiting,
      [&nodes](int i, Phases &phases) {
        phases.add(nodes.batches[nodes.batch[i]].period, nodes.reference[i]);
      },
      [&nodes](int i, const Phases &phases) {
        nodes.anchor[i] = phases.mean(nodes.batches[nodes.batch[i]].period);
      });
  over_grains<Bounds>(
      lmp, nodes, waiting,
      [&nodes](int i, Bounds &bounds) {
        bounds.add(nodes.place_in_grain(i));
      },
      [&nodes](int i, const Bounds &bounds) {
        nodes.anchor[i] = nodes.anchor[i] + 0.5 * (bounds.lo + bounds.hi);
      });
}
