// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_util_cell_search.h"

#include <gtest/gtest.h>

#include <numeric>
#include <random>
#include <set>

using namespace LAMMPS_NS::PeriDEM;

TEST(CellSearch, FindsWhatBruteForceFinds)
{
  std::mt19937 engine(3);
  for (const Vec3 &size : {Vec3{8, 8, 8}, Vec3{30, 20, 0}, Vec3{0.5, 200, 0.5}})
    for (double outlier : {0.0, 1e4, -1e15}) {
      const int count = 500;
      std::vector<double> x(3 * count);
      for (int k = 0; k < 3 * count; ++k) x[k] = size[k % 3] * engine() / 4294967296.0;
      x[0] = x[1] = x[2] = outlier;

      std::multiset<std::pair<int, int>> wanted, by_pair, by_point, in_two_sets;
      for (int i = 0; i < count; ++i)
        for (int j = 0; j < count; ++j)
          if (i != j && norm(row(x.data(), i) - row(x.data(), j)) < 1.3) wanted.emplace(i, j);

      std::vector<int> all(count);
      std::iota(all.begin(), all.end(), 0);
      CellSearch search;
      search.sort(x.data(), all, 1.3);
      const auto note = [](std::multiset<std::pair<int, int>> &pairs) {
        return [&pairs](int i, int j, double) {
          pairs.insert({{i, j}, {j, i}});
        };
      };
      for (int first = 0; first < count; first += 7)
        search.for_each_pair(x.data(), 1.3, {first, std::min(count, first + 7)}, note(by_pair));

      // Most of the points lie outside the cells that a few make.
      std::vector<int> few, others;
      for (int i : all) (std::fabs(x[3 * i + 1] / size.y - 0.5) < 0.1 ? few : others).push_back(i);
      CellSearch inner, outer;
      inner.sort(x.data(), few, 1.5);
      outer.sort_like(inner, x.data(), others);
      inner.for_each_pair(x.data(), 1.3, {0, inner.size()}, note(in_two_sets));
      outer.for_each_pair(x.data(), 1.3, {0, outer.size()}, note(in_two_sets));
      outer.for_each_pair_with(inner, x.data(), 1.3, {0, outer.size()}, note(in_two_sets));

      search.for_each_point(x.data(), 1.3, count, [&](int i, const std::vector<int> &close) {
        for (int j : close) by_point.emplace(i, j);
        return true;
      });
      EXPECT_GT(wanted.size(), count);
      EXPECT_EQ(by_pair, wanted);
      EXPECT_EQ(by_point, wanted);
      EXPECT_EQ(in_two_sets, wanted);
    }
}
