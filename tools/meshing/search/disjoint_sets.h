// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <cstddef>
#include <numeric>
#include <vector>

namespace peridem::mesh {

/// Union-find. The lowest member stands for its set.
class DisjointSets {
 public:
  explicit DisjointSets(std::size_t count) : parents(count)
  {
    std::iota(parents.begin(), parents.end(), 0);
  }

  std::size_t find(std::size_t n)
  {
    for (; parents[n] != n; n = parents[n]) parents[n] = parents[parents[n]];
    return n;
  }

  void join(std::size_t a, std::size_t b)
  {
    a = find(a);
    b = find(b);
    parents[a < b ? b : a] = a < b ? a : b;
  }

 private:
  std::vector<std::size_t> parents;
};

}    // namespace peridem::mesh
