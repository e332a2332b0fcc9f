// SPDX-License-Identifier: GPL-2.0-only
#include "solid/surface_solid.h"
#include "surface_fixtures.h"

#include <future>

namespace peridem::mesh {
namespace {

  using ::testing::HasSubstr;

  /// A polygon in the xy plane, drawn out from z = 0 to 1.
  Surface prism(const std::vector<Vec3> &outline)
  {
    Surface surface{outline, {{}, {}}};
    const auto n = static_cast<std::int64_t>(outline.size());
    for (std::int64_t i = 0; i < n; ++i) {
      surface.vertices.push_back(outline[i] + Vec3(0, 0, 1));
      surface.faces[0].push_back(n - 1 - i);
      surface.faces[1].push_back(n + i);
      surface.faces.push_back({i, (i + 1) % n, n + (i + 1) % n, n + i});
    }
    return surface;
  }

  /// A 4 x 2 x 1 block with a slit from y = 1 to the top, at x = 2.
  Surface slit_block(double width)
  {
    return prism({{0, 0}, {4, 0}, {4, 2}, {2 + width, 2}, {2 + width, 1}, {2, 1}, {2, 2}, {0, 2}});
  }

  Surface brick()
  {
    return cuboid({0, 0, 0}, {2, 3, 4});
  }

  Surface drum(int sides)
  {
    std::vector<Vec3> outline(sides);
    for (int i = 0; i < sides; ++i)
      outline[i] = {0.2 * std::cos(2 * PI * i / sides), 0.2 * std::sin(2 * PI * i / sides)};
    return prism(outline);
  }

  void expect_repair(const Surface &surface, double volume, const std::string &description)
  {
    Repairs repairs;
    EXPECT_NEAR(solid_within(surface, repairs)->volume(), volume, 1e-6 * volume) << description;
    EXPECT_THAT(repairs.description(), HasSubstr(description));
  }

  TEST(SurfaceSolid, QueriesMatchClosedFormsOnSeveralThreads)
  {
    const auto solid = solid_within(slit_block(0.5));
    EXPECT_NEAR(solid->volume(), 7.5, 1e-13);
    const auto count_errors = [&solid](std::uint32_t seed) {
      Random random(seed, {});
      int errors = 0;
      for (int i = 0; i < 5000; ++i) {
        const Vec3 p(random.uniform(0, 2), random.uniform(0, 2), random.uniform(0, 1));
        const Vec3 q(random.uniform(2.5, 4), random.uniform(0, 2), random.uniform(0, 1));
        const auto y_at = [&](double x) {
          return p[1] + (x - p[0]) / (q[0] - p[0]) * (q[1] - p[1]);
        };
        errors += solid->holds_segment(p, q) != (y_at(2) < 1 && y_at(2.5) < 1);
        errors += solid->contains({y_at(2) + 1, q[1], q[2]}) !=
            (y_at(2) < 1 || y_at(2) > 1.5 || q[1] < 1);
        const double to_slit = std::hypot(2 - p[0], std::max(1 - p[1], 0.0));
        const double depth = std::min({p[0], p[1], 2 - p[1], p[2], 1 - p[2], to_slit, 0.4});
        errors += std::abs(solid->clearance(p, 0.4) - depth) > 1e-12;
      }
      return errors;
    };
    auto other = std::async(std::launch::async, count_errors, 1);
    EXPECT_EQ(count_errors(2), 0);
    EXPECT_EQ(other.get(), 0);
  }

  TEST(SurfaceSolid, SegmentsMayGrazeButNotCrossTheThinnestSlit)
  {
    const Rotation turn{0.8, {0.36, 0, 0.48}};
    for (const Vec3 &shift : {Vec3(), Vec3(1e5, -2e5, 3e5)})
      for (const Rotation &rotation : {Rotation(), turn}) {
        constexpr double WIDTH = 1e-7;
        Surface surface = slit_block(WIDTH);
        for (Vec3 &vertex : surface.vertices) vertex = rotation(vertex) + shift;
        const auto solid = solid_within(surface);
        const auto holds = [&](const Vec3 &a, const Vec3 &b) {
          return solid->holds_segment(rotation(a) + shift, rotation(b) + shift);
        };
        EXPECT_TRUE(holds({0, 0, 0}, {4, 0, 0}));        // an edge
        EXPECT_TRUE(holds({0, 0, 0}, {4, 0, 1}));        // in a face
        EXPECT_TRUE(holds({0, 0, 0}, {2, 2, 1}));        // from corner to corner
        EXPECT_TRUE(holds({1, 1, 0.5}, {3, 1, 0.5}));    // along the slit's root
        EXPECT_TRUE(holds({1, 2, 0}, {3, 0, 0}));        // past its corner
        EXPECT_FALSE(holds({1, 1.5, 0.5}, {3, 1.5, 0.5}));
        EXPECT_FALSE(holds({0, 2, 0}, {4, 2, 0}));            // an edge that the slit interrupts
        EXPECT_FALSE(holds({0, 2, 1}, {4, 1, 1}));            // in a face that it interrupts
        EXPECT_FALSE(holds({2, 2, 0}, {2 + WIDTH, 2, 1}));    // from lip to lip
      }
  }

  TEST(SurfaceSolid, RaysThroughEdgesAndVerticesCountOnce)
  {
    Surface octahedron{{{1, 0, 0}, {-1, 0, 0}, {0, 1, 0}, {0, -1, 0}, {0, 0, 1}, {0, 0, -1}}, {}};
    for (int i = 0; i < 8; ++i) octahedron.faces.push_back({i % 2, 2 + i / 2 % 2, 4 + i / 4});
    // |i| + |j| + |k| <= 3 has 63 solutions.
    EXPECT_EQ(solid_within(octahedron)->points_inside({{}, 0.3, {9, 9, 9}}).size(), 63U);
  }

  TEST(SurfaceSolid, NestedShellsAlternate)
  {
    const auto solid = solid_within(joined(
        joined(cuboid({}, {5, 5, 5}), cuboid({1, 1, 1}, {4, 4, 4})), cuboid({2, 2, 2}, {3, 3, 3})));
    EXPECT_NEAR(solid->volume(), 125 - 27 + 1, 1e-12);
    EXPECT_EQ(solid->points_inside({{2.5, 2.5, 2.5}, 1, {5, 5, 5}}).size(), 99U);
    EXPECT_FALSE(solid->holds_segment({0.5, 2.5, 2.5}, {2.5, 2.5, 2.5}));
  }

  TEST(Repair, ClosesHolesOfAnyLength)
  {
    for (const int sides : {5, 1000}) {
      Surface open = drum(sides);
      open.faces.erase(open.faces.begin(), open.faces.begin() + 2);
      expect_repair(open, 0.02 * sides * std::sin(2 * PI / sides), "closed 2 holes");
    }
  }

  TEST(Repair, TurnsFacesAndStitchesCracks)
  {
    Surface flipped = brick(), cracked = brick();
    std::reverse(flipped.faces[2].begin(), flipped.faces[2].end());
    expect_repair(flipped, 24, "turned 2 faces");
    for (auto &corner : cracked.faces[0]) {
      cracked.vertices.push_back(cracked.vertices[corner] + Vec3(1e-7, 1e-7, 1e-7));
      corner = static_cast<std::int64_t>(cracked.vertices.size()) - 1;
    }
    expect_repair(cracked, 24, "stitched 4 vertices");
  }

  TEST(Repair, DropsWhatBoundsNothing)
  {
    Surface twice = brick();
    twice.faces.push_back(twice.faces[0]);
    expect_repair(twice, 24, "dropped 2 stray faces");
    const Surface fin{{{0, 0, 0}, {2, 0, 0}, {1, -5, -5}}, {{0, 1, 2}}};
    expect_repair(joined(brick(), fin), 24, "dropped 1 stray face");
    EXPECT_EQ(solid_within(joined(brick(), fin))->bounds().lo, Vec3());
    const Surface scrap{{{1, 1, 3}, {1, 2, 3}, {1, 1, 5}}, {{0, 1, 2}}};
    expect_repair(joined(brick(), scrap), 24, "dropped 1 stray face");
  }

  TEST(Repair, BodiesMayShareAnEdgeOrAFace)
  {
    EXPECT_NEAR(solid_within(joined(brick(), cuboid({2, 3, 0}, {3, 4, 4})))->volume(), 28, 1e-12);
    for (const double width : {3.0, 1.0}) {
      const auto solid = solid_within(joined(brick(), cuboid({2, 0, 0}, {3, width, 4})));
      EXPECT_NEAR(solid->volume(), 24 + 4 * width, 1e-12);
      EXPECT_TRUE(solid->holds_segment({1, 0.5, 1}, {2.5, 0.5, 2}));
    }
  }

  TEST(Repair, RefusesASurfaceThatIsMostlyMissing)
  {
    Surface trough = drum(40);
    trough.faces.resize(22);
    EXPECT_THAT(refusal([&trough] {
                  solid_within(trough);
                }),
                HasSubstr("open"));
  }

}    // namespace
}    // namespace peridem::mesh
