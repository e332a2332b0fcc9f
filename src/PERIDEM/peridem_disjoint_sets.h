// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_DISJOINT_SETS_H
#define LMP_PERIDEM_DISJOINT_SETS_H

#include <numeric>
#include <vector>

namespace LAMMPS_NS {
namespace PeriDEM {

  /// Union-find over the numbers from 0. A set's root is its lowest number.
  class DisjointSets {
   public:
    explicit DisjointSets(int count) : parent(count) { std::iota(parent.begin(), parent.end(), 0); }

    /// A new number, in a set of its own.
    int add()
    {
      parent.push_back(parent.size());
      return parent.back();
    }

    int root(int k)
    {
      for (; parent[k] != k; k = parent[k]) parent[k] = parent[parent[k]];
      return k;
    }

    void join(int a, int b)
    {
      if (parent[a] == parent[b]) return;
      a = root(a);
      b = root(b);
      parent[a] = parent[b] = a < b ? a : b;
    }

   private:
    std::vector<int> parent;
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
