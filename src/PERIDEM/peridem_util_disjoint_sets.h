// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_UTIL_DISJOINT_SETS_H
#define LMP_PERIDEM_UTIL_DISJOINT_SETS_H

#include <vector>

namespace LAMMPS_NS {
namespace PeriDEM {

  /// Union-find over the numbers from 0. A set's root is its lowest number.
  class DisjointSets {
   public:
    explicit DisjointSets(int count) : parent(count)
    {
      for (int k = 0; k < count; ++k) parent[k] = k;
    }

    /// Returns a new number, in a set of its own.
    int add() { return *parent.insert(parent.end(), int(parent.size())); }

    int root(int k)
    {
      for (; parent[k] != k; k = parent[k]) parent[k] = parent[parent[k]];
      return k;
    }

    void join(int a, int b)
    {
      if (parent[a] == parent[b]) return;
      const int root_a = root(a), root_b = root(b);
      parent[root_a] = parent[root_b] = root_a < root_b ? root_a : root_b;
    }

   private:
    std::vector<int> parent;
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
