// SPDX-License-Identifier: GPL-2.0-only
#include "mesh_test.h"

#include <numeric>

namespace peridem::mesh {
namespace {

  using Packing = MeshTest;

  double least_distance_between_grains(const Written &written)
  {
    double least = INF;
    for (std::size_t g = 0; g < written.grains.size(); ++g)
      for (std::size_t other = 0; other < g; ++other)
        for (const Vec3 &a : written.grains[g])
          for (const Vec3 &b : written.grains[other]) least = std::min(least, dot(a - b, a - b));
    return std::sqrt(least);
  }

  void expect_no_overlap(const Written &written)
  {
    std::size_t count = 0;
    for (const auto &grain : written.grains) count += grain.size();
    const double solid = std::accumulate(written.volumes.begin(), written.volumes.end(), 0.0);
    const double gap = std::max(written.spacing, std::cbrt(solid / count));
    EXPECT_GE(least_distance_between_grains(written) / gap, 1 - 1e-12);

    const Box nodes = written.node_bounds(), &walls = written.container;
    for (const Vec3 &clearance : {nodes.lo - walls.lo, walls.hi - nodes.hi})
      for (const double distance : clearance) EXPECT_NEAR(distance / gap, 1, 1e-12);
    for (const Vec3 &margin : {walls.lo - written.box.lo, written.box.hi - walls.hi})
      for (const double distance : margin) EXPECT_GE(distance / gap, 2 - 1e-12);
  }

  TEST_F(Packing, SpheresTouchOnACubicGrid)
  {
    const Written written =
        mesh("pack sphere:1e-3 --count 125 --spacing 1.25e-4 --packing grid --rotate no");
    ASSERT_EQ(written.grains.size(), 125U);
    auto grain = written.grains.begin();
    for (int k = 0; k < 5; ++k)
      for (int j = 0; j < 5; ++j)
        for (int i = 0; i < 5; ++i, ++grain) {
          EXPECT_EQ(grain->size(), 2176U);
          const Vec3 centre = 1.0625e-3 * Vec3(1, 1, 1) + 2e-3 * Vec3(i, j, k);
          EXPECT_LT(norm(bounds_of(*grain).centre() - centre), 1e-15);
        }
  }

  TEST_F(Packing, GrainsStartAGapApart)
  {
    save("far.obj", as_obj(cuboid({1e6, 0, 0}, {1e6 + 4, 1, 0.7})));
    for (const std::string packing : {"random", "grid"})
      for (const std::string rotate : {"yes", "no"})
        // The second sample has single-node grains, which could hide between a larger grain's nodes.
        for (std::string arguments :
             {"sand:1 far.obj --count 9", "sphere:1.5 sphere:0.05 sand:0.4 --count 14",
              "sand:1 --count 1"}) {
          arguments.append(" --spacing 0.3 --packing ")
              .append(packing)
              .append(" --rotate ")
              .append(rotate);
          SCOPED_TRACE(arguments);
          expect_no_overlap(mesh("pack " + arguments));
        }
  }

  TEST_F(Packing, NoGrainLiesInAnothersVoid)
  {
    save("hollow.obj", as_obj(joined(cuboid({0, 0, 0}, {8, 8, 8}), cuboid({1, 1, 1}, {7, 7, 7}))));
    const Written written = mesh("pack hollow.obj sphere:1 --count 2 --spacing 1");
    EXPECT_GT(norm(bounds_of(written.grains[0]).centre() - bounds_of(written.grains[1]).centre()),
              4);
  }

  TEST_F(Packing, GrainsTurnRigidly)
  {
    const auto straight = mesh("grain sand:1 --nodes 100").grains[0];
    const auto turned = mesh("pack sand:1 --count 3 --nodes 100").grains[0];
    ASSERT_EQ(turned.size(), straight.size());
    for (std::size_t a = 0; a < turned.size(); ++a)
      for (std::size_t b = 0; b < a; ++b)
        ASSERT_NEAR(norm(turned[a] - turned[b]), norm(straight[a] - straight[b]), 1e-12);
    EXPECT_GT(norm((turned.back() - turned[0]) - (straight.back() - straight[0])), 1e-3);
  }

  TEST_F(Packing, SeedFixesTheBytes)
  {
    const auto bytes = [this](const std::string &seed) {
      mesh("pack sand:1 --count 4 --nodes 100 --seed " + seed);
      return contents("out.data") + contents("out.lmp");
    };
    const std::string first = bytes("7");
    EXPECT_NE(bytes("8"), first);
    EXPECT_EQ(bytes("7"), first);
  }

}    // namespace
}    // namespace peridem::mesh
