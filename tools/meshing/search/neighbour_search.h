// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "search/box_tree.h"

namespace peridem::mesh {

/// Finds points by their distance. They are numbered in the order in which they were given.
class NeighbourSearch {
 public:
  struct Found {
    double distance;
    std::uint32_t number;
  };

  NeighbourSearch() = default;
  explicit NeighbourSearch(std::vector<Vec3> among);

  void add(const Vec3 &point);
  const std::vector<Vec3> &points() const { return all; }

  /// Calls visit(number, squared distance) for each point no farther than `range`.
  template <class Visit> void for_each_within(const Vec3 &point, double range, Visit visit) const
  {
    const double reach = range * range;
    around(point, reach, visit);
  }

  bool any_within(const Vec3 &point, double range) const;

  /// The `count` nearest, nearest first. A point of the set is its own nearest.
  std::vector<Found> nearest(const Vec3 &point, std::size_t count) const;

 private:
  /// A tree over consecutive points.
  struct Batch {
    std::uint32_t first;
    BoxTree tree;
  };

  std::vector<Vec3> all;
  std::vector<Batch> batches;    ///< the largest first
  std::uint32_t batched = 0;     ///< the points from here on are in no tree yet

  void batch_from(std::uint32_t first);

  /// `visit` may shorten the reach.
  template <class Visit>
  void around(const Vec3 &point, const double &squared_reach, Visit visit) const
  {
    const auto test = [&](std::uint32_t n) {
      const double squared = dot(all[n] - point, all[n] - point);
      if (squared <= squared_reach) visit(n, squared);
    };
    for (const Batch &batch : batches)
      batch.tree.around(point, squared_reach, [&](std::uint32_t n) {
        test(batch.first + n);
      });
    for (std::uint32_t n = batched; n < all.size(); ++n) test(n);
  }
};

}    // namespace peridem::mesh
