// SPDX-License-Identifier: GPL-2.0-only
// Each search against a test of all points or all pairs.
#include "assembly/close_pairs.h"
#include "packing/body_pairs.h"
#include "search/neighbour_search.h"

#include <gtest/gtest.h>

#include <set>

namespace peridem::mesh {
namespace {

  Vec3 in_cube(Random &random, double half)
  {
    return {random.uniform(-half, half), random.uniform(-half, half), random.uniform(-half, half)};
  }

  /// Scattered; flat and far from the origin; on a lattice, with ties at the range; and coincident.
  std::vector<std::vector<Vec3>> point_sets()
  {
    Random random(1, Random::SHAPE);
    std::vector<std::vector<Vec3>> sets(4);
    for (int n = 0; n < 343; ++n) {
      sets[0].push_back(in_cube(random, 3));
      sets[1].emplace_back(1e9 + random.uniform(0, 12), random.uniform(0, 12), 0);
      sets[2].emplace_back(n % 7, n / 7 % 7, int(n / 49));
      sets[3].emplace_back(n % 2, 0, 0);
    }
    return sets;
  }

  void expect_as_brute_force(const NeighbourSearch &search, const std::vector<Vec3> &points,
                             const Vec3 &from)
  {
    for (const double range : {0.0, 0.4, 1.0, 2.0, 100.0}) {
      std::vector<std::pair<std::uint32_t, double>> wanted, found;
      for (std::uint32_t n = 0; n < points.size(); ++n)
        if (const Vec3 apart = points[n] - from; dot(apart, apart) <= range * range)
          wanted.emplace_back(n, dot(apart, apart));
      search.for_each_within(from, range, [&found](std::uint32_t n, double squared) {
        found.emplace_back(n, squared);
      });
      std::sort(found.begin(), found.end());
      ASSERT_EQ(found, wanted) << "range " << range;
      ASSERT_EQ(search.any_within(from, range), !wanted.empty()) << "range " << range;
    }

    std::vector<double> distances;
    distances.reserve(points.size());
    for (const Vec3 &point : points) distances.push_back(norm(point - from));
    std::sort(distances.begin(), distances.end());
    for (const std::size_t count : {1, 7, 40}) {
      const auto found = search.nearest(from, count);
      ASSERT_EQ(found.size(), std::min(count, points.size()));
      std::set<std::uint32_t> numbers;
      for (std::size_t k = 0; k < found.size(); ++k) {
        ASSERT_EQ(found[k].distance, distances[k]);
        ASSERT_EQ(norm(points[found[k].number] - from), distances[k]);
        ASSERT_TRUE(numbers.insert(found[k].number).second);
      }
    }
  }

  TEST(Search, AmongFixedPoints)
  {
    Random random(2, Random::SHAPE);
    for (const std::vector<Vec3> &points : point_sets()) {
      const NeighbourSearch search(points);
      for (const Vec3 &point : points)
        for (const Vec3 &from : {point, point + in_cube(random, 2)})
          ASSERT_NO_FATAL_FAILURE(expect_as_brute_force(search, points, from));
    }
  }

  TEST(Search, WhilePointsAreAdded)
  {
    for (const std::vector<Vec3> &all : point_sets())
      for (const int given : {0, 5, 100}) {
        std::vector<Vec3> points(all.begin(), all.begin() + given);
        NeighbourSearch search(points);
        for (std::size_t n = given; n < all.size(); ++n) {
          ASSERT_NO_FATAL_FAILURE(expect_as_brute_force(search, points, all[n]));
          search.add(all[n]);
          points.push_back(all[n]);
        }
        EXPECT_EQ(search.points(), all);
      }
  }

  TEST(Search, ForPairsOfPoints)
  {
    for (const std::vector<Vec3> &points : point_sets()) {
      std::vector<GrainPair> wanted, found;
      for (std::size_t a = 0; a < points.size(); ++a)
        for (std::size_t b = a + 1; b < points.size(); ++b)
          if (norm(points[a] - points[b]) <= 2) wanted.push_back({a, b});
      BoxTree::of_points(points).pairs(2, {}, [&](std::size_t a, std::size_t b) {
        if (norm(points[a] - points[b]) <= 2) found.push_back({std::min(a, b), std::max(a, b)});
      });
      std::sort(found.begin(), found.end());
      ASSERT_GT(wanted.size(), points.size());
      EXPECT_EQ(found, wanted);
    }
  }

  // Such a segment has no step along two axes, and lies in the planes of the boxes' faces.
  TEST(Search, AlongTheEdgesOfBoxes)
  {
    std::vector<Box> row(40);
    for (int n = 0; n < 40; ++n) row[n] = {Vec3(n, 0, 0), Vec3(n + 1, 1, 1)};
    const BoxTree tree(row);
    const auto count = [&tree](const Vec3 &from, const Vec3 &to) {
      int found = 0;
      tree.along(from, to, [&found](std::uint32_t) {
        ++found;
      });
      return found;
    };
    for (const double y : {0, 1})
      for (const double z : {0, 1}) {
        EXPECT_EQ(count({-5, y, z}, {45, y, z}), 40);
        EXPECT_EQ(count({45, y, z}, {-5, y, z}), 40);
      }
    EXPECT_EQ(count({-5, 1.001, 0}, {45, 1.001, 0}), 0);
    EXPECT_EQ(count({-5, 0, 0}, {-1, 0, 0}), 0);
  }

  TEST(Search, ForCloseBoxes)
  {
    Random random(3, Random::SHAPE);
    std::vector<Box> boxes(200);
    for (Box &box : boxes) {
      const Vec3 corner = in_cube(random, 10);
      box = bounds_of({corner, corner + in_cube(random, 5)});
    }
    std::vector<GrainPair> wanted;
    for (std::size_t a = 0; a < boxes.size(); ++a)
      for (std::size_t b = a + 1; b < boxes.size(); ++b) {
        const Vec3 above = boxes[b].lo - boxes[a].hi, below = boxes[a].lo - boxes[b].hi;
        if (std::max({above[0], above[1], above[2], below[0], below[1], below[2]}) <= 0.5)
          wanted.push_back({a, b});
      }
    ASSERT_GT(wanted.size(), 100U);
    EXPECT_EQ(close_pairs(boxes, 0.5), wanted);
  }

  /// Two bodies, and the second's image along x, y and z.
  using Meeting = std::array<int, 5>;

  /// Each twice, as seen from either body.
  std::multiset<Meeting> all_meetings(const Layout &layout, const std::vector<double> &radii)
  {
    const int most = layout.shape == ContainerShape::PERIODIC ? 5 : 0;
    const int most_z = layout.dimension == 3 ? most : 0, count = radii.size();
    std::multiset<Meeting> meetings;
    for (int k = -most_z; k <= most_z; ++k)
      for (int j = -most; j <= most; ++j)
        for (int i = -most; i <= most; ++i) {
          const Vec3 shift(i * layout.size[0], j * layout.size[1], k * layout.size[2]);
          for (int a = 0; a < count; ++a)
            for (int b = 0; b < count; ++b) {
              const double apart = norm(layout.poses[b].centre + shift - layout.poses[a].centre);
              if (apart > 0 && apart < radii[a] + radii[b]) meetings.insert({a, b, i, j, k});
            }
        }
    return meetings;
  }

  TEST(Search, ForBodiesAndTheirImages)
  {
    Random random(4, Random::PACKING);
    for (const ContainerShape shape : {ContainerShape::BOX, ContainerShape::PERIODIC})
      for (const int dimension : {2, 3}) {
        // Some are equal, some have left the container, and one is wider than it.
        Layout layout{shape, dimension, {10, 8, dimension == 3 ? 12.0 : 0.0}, {}};
        std::vector<double> radii;
        for (int n = 0; n < 80; ++n) {
          Vec3 centre = in_cube(random, 9);
          if (dimension == 2) centre[2] = 0;
          layout.poses.push_back({{}, centre});
          radii.push_back(n == 40 ? 9 : n % 2 ? 1.5 : random.uniform(0.2, 3));
        }
        std::multiset<Meeting> found;
        for (const auto &[a, b, image] : meeting_bodies(layout, radii)) {
          found.insert({int(a), int(b), image[0], image[1], image[2]});
          found.insert({int(b), int(a), -image[0], -image[1], -image[2]});
        }
        ASSERT_GT(found.size(), radii.size());
        EXPECT_EQ(found, all_meetings(layout, radii));
      }
  }

}    // namespace
}    // namespace peridem::mesh
