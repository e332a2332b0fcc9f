// SPDX-License-Identifier: GPL-2.0-only

// In each round, every vertex that has a lower neighbor hangs on its lowest, and each tree shrinks to its
// root. A root with no children then has a lower neighbor, so two rounds at least halve the vertices.

#include "peridem_util_components.h"

#include "peridem_util_directory.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

struct Hook {
  Key<1> key;
  bigint parent;

  void join(const Hook &other) { parent = std::min(parent, other.parent); }
};

/// Replaces each label by its parent, and returns whether any had one.
bool climb(const Directory<Hook> &hooks, const std::vector<bigint *> &labels)
{
  std::vector<Key<1>> keys;
  keys.reserve(labels.size());
  for (const bigint *label : labels) keys.push_back({{*label}});
  const Entries<Hook> found = hooks.look_up(keys);
  for (bigint *label : labels)
    if (const Hook *hook = found.find({{*label}})) *label = hook->parent;
  return !found.empty();
}

/// Without loops or repeats, and with the higher label first.
void tidy(std::vector<Edge> &edges)
{
  std::vector<std::pair<bigint, bigint>> pairs;
  for (const Edge &edge : edges)
    if (edge.a != edge.b) pairs.emplace_back(std::max(edge.a, edge.b), std::min(edge.a, edge.b));
  std::sort(pairs.begin(), pairs.end());
  pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
  edges.clear();
  for (const auto &pair : pairs) edges.push_back({pair.first, pair.second});
}

}    // namespace

void PeriDEM::lower_to_components(std::vector<bigint> &labels, std::vector<Edge> edges,
                                  MPI_Comm world)
{
  for (tidy(edges); anywhere(!edges.empty(), world); tidy(edges)) {
    Directory<Hook> hooks(world);
    for (const Edge &edge : edges) hooks.add({{{edge.a}}, edge.b});
    hooks.gather();

    // Each pass halves the trees' depth.
    std::vector<bigint *> parents;
    parents.reserve(hooks.here.size());
    for (Hook &hook : hooks.here) parents.push_back(&hook.parent);
    while (anywhere(climb(hooks, parents), world)) {}

    std::vector<bigint *> held;
    held.reserve(labels.size() + 2 * edges.size());
    for (bigint &label : labels) held.push_back(&label);
    for (Edge &edge : edges) held.insert(held.end(), {&edge.a, &edge.b});
    climb(hooks, held);
  }
}
