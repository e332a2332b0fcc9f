// SPDX-License-Identifier: GPL-2.0-only
#include "nodes/meshing.h"
#include "solid/cloud_solid.h"
#include "surface_fixtures.h"

namespace peridem::mesh {
namespace {

  using ::testing::HasSubstr;
  using Points = std::vector<Vec3>;

  constexpr double BALL = 4 * PI / 3;

  class Clouds : public SourceTest {
   protected:
    Points sphere(std::size_t count, double radius = 1, double noise = 0)
    {
      Points points(count);
      for (Vec3 &p : points) {
        const double distance = radius + random.uniform(-noise, noise);
        p = distance * random.direction();
      }
      return points;
    }

    /// Radii 1 and 0.4.
    Points torus(std::size_t count)
    {
      Points points;
      while (points.size() < count) {
        const double u = random.uniform(0, 2 * PI), v = random.uniform(0, 2 * PI);
        if (const double r = 1 + 0.4 * std::cos(v); random.uniform(0, 1.4) < r)
          points.emplace_back(r * std::cos(u), r * std::sin(u), 0.4 * std::sin(v));
      }
      return points;
    }

    /// Three crossed bars of 2 x 0.5 x 0.5.
    Points jack(std::size_t count)
    {
      Points points;
      while (points.size() < count) {
        Vec3 p{random.uniform(0.25, 1), random.uniform(-0.25, 0.25), random.uniform(-0.25, 0.25)};
        const auto side = random.below(7);
        if (side == 6)
          p[0] = 1;
        else
          p[1 + side % 2] = random.below(2) ? 0.25 : -0.25;
        if (random.below(2)) p[0] = -p[0];
        std::rotate(p.begin(), p.begin() + random.below(3), p.end());
        points.push_back(p);
      }
      return points;
    }

    static void expect_volume(const Points &points, double volume)
    {
      EXPECT_NEAR(solid_from_cloud(points).solid->volume(), volume, 0.03 * volume)
          << points.size() << " points";
    }

    static std::string refusal_of(const Points &points)
    {
      return refusal([&points] {
        solid_from_cloud(points);
      });
    }

    Random random{1, {}};
  };

  TEST_F(Clouds, SparseDenseAndNoisy)
  {
    expect_volume(sphere(200), BALL);
    expect_volume(sphere(100000), BALL);
    expect_volume(sphere(20000, 1, 0.03), BALL);
  }

  TEST_F(Clouds, AnyScaleAndPlace)
  {
    const Points unit = sphere(500);
    for (const double scale : {1e-9, 1e6}) {
      Points points = unit;
      for (Vec3 &p : points) p = scale * (p + Vec3(1e7, -2e7, 3e7));
      expect_volume(points, BALL * std::pow(scale, 3));
    }
  }

  TEST_F(Clouds, UnevenRepeatedAndWithStrays)
  {
    Points uneven = sphere(500), repeated, strays = sphere(2000);
    for (const Vec3 &p : sphere(20000))
      if (p[2] > 0.5) uneven.push_back(p);
    expect_volume(uneven, BALL);
    for (const Vec3 &p : sphere(400))
      for (const Vec3 &error : sphere(12, 1e-4)) repeated.insert(repeated.end(), 2, p + error);
    expect_volume(repeated, BALL);
    for (const Vec3 &p : sphere(10, 5)) strays.push_back(p);
    expect_volume(strays, BALL);
  }

  TEST_F(Clouds, ATenthMayBeStrays)
  {
    for (const double reach : {0.8, 1.2, 30.0})
      for (const bool round : {true, false}) {
        Points points = round ? sphere(1800) : torus(1800);
        while (points.size() < 2000)
          points.push_back({random.uniform(-reach, reach), random.uniform(-reach, reach),
                            random.uniform(-reach, reach)});
        const double volume = round ? BALL : 2 * PI * PI * 0.16;
        EXPECT_NEAR(open("a.xyz", as_rows(points)).volume, volume, 0.03 * volume) << reach;
        EXPECT_THAT(notes, HasSubstr("strays"));
      }
    Points points = sphere(1400);
    for (const Vec3 &p : sphere(600)) points.push_back(random.uniform(1.3, 3) * p);
    EXPECT_THAT(refusal_of(points), HasSubstr("strays"));
  }

  TEST_F(Clouds, SplitPartsThemAlsoWhereTheyTouch)
  {
    // Two balls that are fused at a neck, and a hollow one apart.
    const Vec3 second(1.75, 0, 0), third(0, 3, 0);
    Points points;
    for (const Vec3 &p : sphere(2000))
      if (norm(p - second) > 0.8) points.push_back(p);
    for (const Vec3 &p : sphere(1500, 0.8))
      if (norm(p + second) > 1) points.push_back(p + second);
    for (const double radius : {1.0, 0.6})
      for (const Vec3 &p : sphere(1500, radius)) points.push_back(p + third);
    EXPECT_NEAR(open("a.xyz", as_rows(points)).volume / BALL, 1 + 0.512 + 0.784, 0.03);
    EXPECT_THAT(notes, HasSubstr("bodies, which become one grain; --split"));
    settings.split = USUAL_NECK;
    const std::vector<Source> sources = open_all("a.xyz");
    ASSERT_EQ(sources.size(), 3U);
    for (const auto &[point, share] :
         {std::pair(Vec3(), 1.0), {second, 0.512}, {third + Vec3(0.8, 0, 0), 0.784}}) {
      double volume = 0;
      for (const Source &source : sources)
        volume += solid_of(source)->contains(point) * source.volume;
      EXPECT_NEAR(volume / BALL, share, 0.02);
    }
  }

  TEST_F(Clouds, HolesAndVoidsStayEmpty)
  {
    expect_volume(torus(500), 2 * PI * PI * 0.16);
    EXPECT_FALSE(solid_from_cloud(torus(2000)).solid->contains({}));
    expect_volume(jack(1500), 1.25);
    EXPECT_FALSE(solid_from_cloud(jack(3000)).solid->holds_segment({0.8, 0, 0}, {0, 0.8, 0}));
    Points shell = sphere(3000);
    for (const Vec3 &p : sphere(1500, 0.7)) shell.push_back(p);
    expect_volume(shell, BALL * (1 - 0.343));
  }

  TEST_F(Clouds, OrderAndFormatDoNotMatter)
  {
    Points points = torus(800);
    const double volume = open("a.xyz", as_rows(points)).volume;
    std::reverse(points.begin(), points.end());
    EXPECT_EQ(open("a.ply", as_ply({points, {}}, "ascii")).volume, volume);
    EXPECT_EQ(open("nuage \xC3\xA9.TXT", "800\nscan\n" + as_rows(points, " 255 0 0")).volume,
              volume);
    EXPECT_EQ(open("a.csv", as_rows(points, " 77")).volume, volume);
    std::string numbered;
    for (std::size_t p = 0; p < points.size(); ++p)
      numbered += std::to_string(p + 1) + " " + as_rows({points[p]});
    EXPECT_EQ(open("b.txt", numbered).volume, volume);
  }

  TEST_F(Clouds, WhatIsNoClosedSurfaceIsRefused)
  {
    for (const std::size_t count : {200, 5000}) {
      Points filled = sphere(count);
      for (Vec3 &p : filled) p = std::cbrt(random.uniform(0, 1)) * p;
      EXPECT_THAT(refusal_of(filled), HasSubstr("fill a volume"));
    }
    Points half = sphere(1500), flat = half;
    for (Vec3 &p : half) p[2] = std::abs(p[2]);
    for (Vec3 &p : flat) p[2] = p[0] + p[1];
    EXPECT_THAT(refusal_of(half), HasSubstr("missing"));
    EXPECT_THAT(refusal_of(flat), HasSubstr("flat"));
    EXPECT_THAT(refusal_of(sphere(20)), HasSubstr("at least 50"));
  }

  using NodeLists = Clouds;

  /// The points of a unit lattice within a ball.
  Points lattice_ball(int radius)
  {
    Points points;
    for (int i = -radius; i <= radius; ++i)
      for (int j = -radius; j <= radius; ++j)
        for (int k = -radius; k <= radius; ++k)
          if (i * i + j * j + k * k <= radius * radius) points.emplace_back(i, j, k);
    return points;
  }

  TEST_F(NodeLists, KeepTheirNodesAndScaleTheirVolumes)
  {
    const Points nodes = lattice_ball(4);
    settings.scale = 2;
    for (const std::string &text : {as_rows(nodes, " 1"), as_rows(nodes, " 700 1"),
                                    "x y z radius Volume\n" + as_rows(nodes, " 0.62 1")}) {
      const Source source = open("a.txt", text);
      ASSERT_TRUE(source.only_own_nodes);
      EXPECT_EQ(source.volume, 8.0 * nodes.size());
      EXPECT_EQ(source.own_nodes->nodes.at(5), 2 * nodes[5]);
      EXPECT_EQ(source.own_nodes->volumes, std::vector(nodes.size(), 8.0));
    }
  }

  TEST_F(NodeLists, OnlyBondsAcrossAVoidAreCut)
  {
    Points whole = lattice_ball(6), shaken = whole, halves;
    for (Vec3 &p : shaken) p = p + 0.3 * random.direction();
    for (const Points &nodes : {whole, shaken})
      EXPECT_EQ(find_cuts(*solid_of(open("a.txt", as_rows(nodes, " 1"))), nodes, 3.6), nullptr);

    for (const Vec3 &p : whole)
      if (p[0] != 0) halves.push_back(p);
    Cuts across;
    for (std::uint32_t i = 0; i < halves.size(); ++i)
      for (std::uint32_t j = i + 1; j < halves.size(); ++j)
        if (halves[i][0] * halves[j][0] < 0 && norm(halves[i] - halves[j]) < 3.6)
          across.push_back({i, j});
    const auto cuts = find_cuts(*solid_of(open("a.txt", as_rows(halves, " 1"))), halves, 3.6);
    ASSERT_NE(cuts, nullptr);
    EXPECT_EQ(*cuts, across);
  }

  TEST_F(NodeLists, AnAmbiguousColumnNeedsAFormatOrAHeader)
  {
    // About the cube of the distance between the points.
    const std::string text = as_rows(sphere(1000), " 0.002");
    save("a.xyz", text);
    expect_refusal("grain a.xyz --nodes 50 -o out.data", {"--format nodes or --format cloud"});
    EXPECT_TRUE(open("a.xyz", "x y z volume\n" + text).only_own_nodes);
    EXPECT_FALSE(open("a.xyz", "x y z intensity\n" + text).only_own_nodes);
    settings.format = "nodes";
    EXPECT_NEAR(open("a.xyz", text).volume, 2, 1e-12);
    settings.format = "cloud";
    EXPECT_NEAR(open("a.xyz", text).volume, BALL, 0.03 * BALL);
  }

  TEST_F(NodeLists, AColumnThatIsNamedOtherwiseIsNoSilentVolume)
  {
    for (const std::string name : {"radius", "r (mm)", "Diameter"})
      for (const char *value : {" 0.5", " 0.001"}) {
        save("a.txt", "x y z " + name + "\n" + as_rows(lattice_ball(3), value));
        expect_refusal("grain a.txt -o out.data", {"spheres"});
      }
    EXPECT_NEAR(open("a.txt", "x y z radius\n" + as_rows(sphere(500), " 0.2")).volume, BALL,
                0.03 * BALL);
    open("a.txt", "x y z weight\n" + as_rows(lattice_ball(3), " 1"));
    EXPECT_THAT(notes, HasSubstr("took the column 'weight'"));
  }

  TEST_F(NodeLists, FaultsAreNamed)
  {
    const std::string rows = "x y z volume\n" + as_rows(lattice_ball(1), " 1");
    save("a.txt", rows + "0 0 0 1\n");
    expect_refusal("grain a.txt --nodes 50 -o out.data", {"line 9", "same place"});
    save("a.txt", rows + "2 0 0 -1\n");
    expect_refusal("grain a.txt --nodes 50 -o out.data", {"line 9", "positive"});
    open("a.txt", "x y z volume\n" + as_rows(lattice_ball(3), " 1e-9"));
    EXPECT_THAT(notes, HasSubstr("check their unit"));
    save("a.txt", "x y z volume area length width\n" + as_rows(lattice_ball(3), " 900 7 8 9"));
    expect_refusal("grain a.txt --nodes 50 -o out.data", {"line 2", "no list of nodes"});
  }

}    // namespace
}    // namespace peridem::mesh
