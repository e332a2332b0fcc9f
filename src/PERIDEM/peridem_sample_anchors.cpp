// SPDX-License-Identifier: GPL-2.0-only

// A periodic boundary may run through a grain, and image flags need not tell. So the grain is first found
// by the mean of its nodes on the circle of each periodic axis, and then made whole around that point.

#include "peridem_sample_anchors.h"

#include "atom.h"
#include "peridem_measure_grains.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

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
