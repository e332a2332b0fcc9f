// SPDX-License-Identifier: GPL-2.0-only

// Where a mesh touches a node, and how it pushes.

#include "surfaces.h"

using testing::HasSubstr;

namespace {

/// The mirror law then pushes with 1 - 2 d.
const std::string UNIT = " radius 1 stiffness 1 ";

/// On lone nodes at rest.
std::vector<V3> pushes(const std::vector<V3> &points, const std::string &walls, const Box &box = {})
{
  Sample sample;
  for (const V3 &x : points) sample.push_back({x, int(sample.size()) + 1});
  Simulation sim(sample, box);
  sim.run("fix walls all wall/peridem " + walls + UNIT + "\nrun 0");
  return sim.forces();
}

std::vector<V3> scattered(const V3 &centre, double size)
{
  Random random(3);
  std::vector<V3> points(300);
  for (V3 &x : points) x = centre + random.vector(size);
  return points;
}

/// From a point at that offset.
V3 mirrored(const V3 &offset)
{
  return std::max(0.0, 1 - 2 * norm(offset)) / norm(offset) * offset;
}

}    // namespace

TEST(Meshes, AFlatFaceOfManyTrianglesIsAPlane)
{
  const V3 normal{0.36, 0.48, 0.8}, u{0.8, -0.6, 0}, v = cross(normal, u);
  const Triangles fine = sheet(-9 * u - 9 * v, 18 * u, 18 * v, 50);

  // The second half has other triangles, which face the other way and do not join the first's.
  const Triangles mixed =
      sheet(-9 * u - 9 * v, 9.3 * u, 18 * v, 7) + sheet(0.3 * u - 9 * v, 18 * v, 8.7 * u, 3);
  for (const char *law : {"law mirror", "law cap"}) {
    const auto skid = [&](const std::string &wall) {
      Simulation sim(moving(ball(4, 2.8 * normal - 2 * u), 0.05 * u + 0.01 * v - 0.02 * normal));
      sim.run(
          pair_script("horizon 2.015 youngs 1 unbreakable", "factor 4 friction 0.4 damping 0.1") +
          words("fix walls all wall/peridem", wall, law, "\nfix weight all addforce",
                -1e-4 * normal, "\nfix move all nve\ntimestep 0.2\nrun 400"));
      EXPECT_GT(sim.energies()[Simulation::FRICTION], 1e-3);
      return sim.velocities();
    };
    const std::vector<V3> wanted = skid(words("plane 0 0 0", normal));
    EXPECT_LT(relative_error(skid(mesh_of(fine)), wanted), 1e-9) << law;
    EXPECT_LT(relative_error(skid(mesh_of(mixed)), wanted), 1e-9) << law;
  }
}

TEST(Meshes, FacesEdgesAndCornersOfASolidPushFromTheirNearestPoint)
{
  std::vector<V3> points, wanted;
  for (const V3 &x : scattered({}, 0.5)) {
    const V3 offset{std::max(0.0, x[0]), std::max(0.0, x[1]), std::max(0.0, x[2])};
    if (norm(offset) < 0.03) continue;
    points.push_back(x);
    wanted.push_back(mirrored(offset));
  }
  for (int cells : {1, 20})
    EXPECT_LT(relative_error(pushes(points, mesh_of(cuboid({-2, -2, -2}, {}, cells))), wanted),
              1e-12);
}

TEST(Meshes, ASheetPushesOnBothSidesAndAThinPlateOnlyOnce)
{
  const std::vector<V3> points{{0, 0, 0.3}, {0, 0, -0.4}, {2.3, 0, 0}};
  EXPECT_LT(relative_error(pushes(points, mesh_of(sheet({-2, -2, 0}, {4, 0, 0}, {0, 4, 0}))),
                           {{0, 0, 0.4}, {0, 0, -0.2}, {0.4, 0, 0}}),
            1e-12);
  EXPECT_LT(relative_error(pushes(points, mesh_of(cuboid({-2, -2, -0.1}, {2, 2, 0}))),
                           {{0, 0, 0.4}, {0, 0, -0.4}, {0.4, 0, 0}}),
            1e-12);
}

TEST(Meshes, ConcaveCornersPushAsTheirPlanesDo)
{
  const std::vector<V3> points = scattered({0.35, 0.35, 0.35}, 0.3);
  for (const char *law : {"law mirror", "law cap"})
    for (int cells : {1, 15})
      EXPECT_LT(relative_error(pushes(points, mesh_of(cuboid({}, {3, 3, 3}, cells)) + law),
                               pushes(points, words("xlo 0 ylo 0 zlo 0", law))),
                1e-12)
          << law << cells;

  for (double degrees : {20, 60, 75}) {    // between a groove's side and its middle
    const double angle = degrees * M_PI / 180, s = std::sin(angle), c = std::cos(angle);
    const std::vector<V3> inside = scattered({0, 0, 0.48 / s}, 0.015);
    const Triangles groove = sheet({0, -2, 0}, {4 * s, 0, 4 * c}, {0, 4, 0}, 13) +
        sheet({0, -2, 0}, {-4 * s, 0, 4 * c}, {0, 4, 0}, 13);
    EXPECT_LT(
        relative_error(
            pushes(inside, mesh_of(groove)),
            pushes(inside, words("plane 0 0 0", c, 0, s, "plane 0 0 0", -c, 0, s, "law mirror"))),
        1e-12)
        << degrees;
  }
}

// A facet lies within 1 - cos(1 degree) radii of the cylinder, and faces within a degree of its way.
TEST(Meshes, ACurvedSurfacePushesOnceFromWithinAndWithout)
{
  for (double radius : {0.6, 4.0}) {
    std::vector<V3> points, wanted;
    for (int k = 0; k < 100; ++k)
      for (double side : {-1, 1}) {
        const V3 out = rotate({0, 0, 1}, {0, 1, 0}, 0.0123 * k);
        points.push_back((radius + 0.2 * side) * out);
        wanted.push_back(mirrored(0.2 * side * out));
      }
    EXPECT_LT(relative_error(pushes(points, mesh_of(tube(radius, 2, 180))), wanted), 0.02)
        << radius;
  }
}

// The node stands still, and the wall slides below it. Shear that began anew would take 100 steps to return.
TEST(Meshes, FrictionHoldsOverARidgeAndThroughAShallowValley)
{
  for (double slope : {-0.2, 0.2}) {
    const Triangles bend = sheet({0, -2, 0}, {2, 0, 2 * slope}, {0, 4, 0}, 9) +
        sheet({0, -2, 0}, {-2, 0, 2 * slope}, {0, 4, 0}, 9);
    Simulation sim(block(1, 1, 1, {-0.6, 0.1, 0.3}));
    sim.run("fix walls all wall/peridem " + mesh_of(bend) + "velocity -1 0 0 friction 0.3" + UNIT +
            "\ntimestep 0.003\nrun 150");
    for (int step = 151; step <= 250; ++step) {
      sim.run(step % 7 ? "run 1 pre no post no" : "run 1 post no");
      const V3 x{-0.6 + 0.003 * step, 0, 0.3};
      V3 offset{9, 9, 9};
      for (double side : {-1, 1}) {
        const V3 along = 1 / std::hypot(1, slope) * V3{side, 0, slope};
        const V3 to = x - std::max(0.0, dot(x, along)) * along;
        if (norm(to) < norm(offset)) offset = to;
      }
      if (step == 200) continue;    // midway, where either side may push
      const V3 push = mirrored(offset), friction = sim.forces()[0] - push;
      ASSERT_NEAR(dot(friction, push), 0, 1e-12) << slope << " " << step;
      ASSERT_NEAR(norm(friction), 0.3 * norm(push), 1e-12) << slope << " " << step;
    }
  }
}

TEST(Meshes, EachPlaceOfACornerKeepsItsOwnShear)
{
  const auto shear = [](const std::string &walls) {
    Simulation sim({{{0.3, 0.4, 0.35}, 1, {0.01, -0.02, 0.015}}});
    sim.run("fix walls all wall/peridem " + walls + "law mirror friction 0.9" + UNIT +
            "\ntimestep 0.1\nrun 20\nvelocity all set -0.02 0 0.03 units box\nrun 20");
    return sim.forces();
  };
  EXPECT_LT(relative_error(shear(mesh_of(cuboid({}, {3, 3, 3}, 4))), shear("xlo 0 ylo 0 zlo 0 ")),
            1e-12);
}

TEST(Meshes, PlanesOfTheSameFixKeepTheCap)
{
  const std::vector<V3> x{{0.3, 0.6, 0.4}};
  const std::string mesh = mesh_of(sheet({0, -2, -2}, {0, 4, 0}, {0, 0, 4}));
  EXPECT_THAT(pushes(x, "ylo 0 " + mesh + "zlo 0")[0],
              IsNear(pushes(x, "ylo 0 zlo 0")[0] + V3{0.4, 0, 0}, 1e-12));
}

TEST(Meshes, In2DItStandsUpright)
{
  const std::string upright = mesh_of(cuboid({-2, -2, -1}, {0, 0, 1}));
  EXPECT_THAT(pushes({{0.1, 0.2, 0}}, upright, flat_box())[0],
              IsNear(mirrored({0.1, 0.2, 0}), 1e-12));
  Simulation sim({{{5, 5, 0}}}, flat_box());
  EXPECT_THAT(sim.error_of("fix walls all wall/peridem " + upright + "shift 0 0 1"),
              HasSubstr("must stand upright"));
}

TEST(Meshes, FilesAreReadInEveryForm)
{
  const Triangles solid =
      cuboid({-2000, -2000, -2000}, {}, 2) + Triangles{{1, 1, 1}, {1, 1, 1}, {2, 2, 2}};
  const std::string text = text_stl(solid);
  std::string windows = "\xef\xbb\xbf", wide = "\xff\xfe", uncounted = binary_stl(solid);
  for (char letter : text) {
    windows += letter == '\n' ? "\r\n"
        : letter == ' '       ? "\t"
                              : std::string(1, std::toupper(letter));
    wide += {letter, '\0'};
  }
  uncounted[80] = 0;
  for (const std::string &bytes : {text, windows, wide, text + text, binary_stl(solid), uncounted})
    EXPECT_THAT(pushes({{1.1, 2.2, 2}},
                       "mesh " + write_file("form.stl", bytes) + " scale 1e-3 shift 1 2 3")[0],
                IsNear(mirrored({0.1, 0.2, 0}), 1e-12));
}

TEST(Meshes, ABadFileIsNamedWithItsFault)
{
  const Triangles square = sheet({}, {1.5, 0, 0}, {0, 1, 0});
  const std::string text = text_stl(square), binary = binary_stl(square);
  const auto with = [&text](const std::string &old, const std::string &other) {
    return std::string(text).replace(text.find(old), old.size(), other);
  };
  const std::pair<std::string, const char *> cases[] = {
      {"", "it is empty"},
      {"v 0 0 0\nf 1 2 3\n", "no triangles"},
      {text.substr(0, text.rfind("facet normal")), "cut short"},
      {with("1.5", "1,5"), "line 5: a vertex needs three numbers, such as 1.5, and not '1,5'"},
      {with("1.5", "nan"), "not 'nan'"},
      {with("vertex 0 0 0", ""), "line 8: a facet needs three vertices"},
      {binary.substr(0, 150), "1 of 2 triangles"},
      {binary.substr(0, 50), "too short"},
      {binary_stl({{}, {1, 0, 0}, {0, NAN, 0}}), "triangle 1 has a corner that is not a number"},
      {text_stl({{}, {1, 0, 0}, {2, 0, 0}}), "has an area"}};
  for (const auto &[bytes, message] : cases) {
    Simulation sim(block(1, 1, 1, {5, 5, 5}));
    EXPECT_THAT(sim.error_of("fix walls all wall/peridem mesh " + write_file("bad.stl", bytes)),
                testing::AllOf(HasSubstr("bad.stl"), HasSubstr(message)));
  }
  EXPECT_THAT(
      Simulation(block(1, 1, 1, {5, 5, 5})).error_of("fix walls all wall/peridem mesh absent.stl"),
      HasSubstr("cannot read absent.stl: there is no such file"));
}

TEST(Meshes, NodesMustNotStartInsideIt)
{
  const auto start = [](const Sample &sample, const Triangles &triangles) {
    Simulation sim(sample);
    const std::string error = sim.error_of(pair_script("horizon 3.015 youngs 1 unbreakable", "") +
                                           "fix walls all wall/peridem " + mesh_of(triangles) +
                                           "\nfix move all nve\nrun 0");
    const std::string log = sim.log();
    return error.empty() ? log.substr(std::min(log.size(), log.find("WARNING"))) : error;
  };
  const Sample within = block(2, 2, 2), beyond = block(3, 2, 2, {9, 0, 0}, 2);
  const Triangles solid = cuboid({-3, -3, -3}, {3, 3, 3}, 2),
                  plate = sheet({-5, -5, 0}, {9, 0, 0}, {0, 9, 0});
  EXPECT_THAT(start(within, plate), HasSubstr("the surface cuts its grain"));
  EXPECT_THAT(start(block(2, 2, 1), plate), HasSubstr("its centre is on the surface"));
  EXPECT_THAT(start(beyond + within, solid),
              testing::AllOf(HasSubstr("Node 13 starts inside"),
                             HasSubstr("8 nodes within it and 12 beyond")));
  EXPECT_THAT(start(within, solid), HasSubstr("taken for a container"));

  const Triangles cavity(solid.rbegin(), solid.rend());
  EXPECT_EQ(start(within, cavity), "");
  EXPECT_EQ(start(beyond, solid), "");
  EXPECT_EQ(start(beyond + within, cavity + cuboid({-4, -4, -4}, {4, 4, 4})), "");
  EXPECT_EQ(start(beyond + within, Triangles(solid.begin() + 3, solid.end())), "");
}

// The barrier is Kn V^2 Rc^2 / 4, which a speed of 0.71 overcomes.
TEST(Meshes, ANodeThatPassesThroughIsReported)
{
  for (double speed : {0.65, 0.75}) {
    Simulation sim({{{0.1, 0.2, 1}, 1, {0, 0, -speed}}});
    sim.run("fix walls all wall/peridem " + mesh_of(sheet({-2, -2, 0}, {4, 0, 0}, {0, 4, 0})) +
            UNIT + "\nfix move all nve\ntimestep 0.02\nrun 300");
    EXPECT_EQ(sim.positions()[0][2]<0, speed> 0.71);
    EXPECT_EQ(sim.log().find("Node 1 passed through mesh") != std::string::npos, speed > 0.71);
  }
}
