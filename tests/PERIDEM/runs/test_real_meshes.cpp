// SPDX-License-Identifier: GPL-2.0-only

// Meshes as users have them: flawed, in several files, as long as a periodic box, sharp, fast or in the
// wrong unit.

#include "surfaces.h"

using testing::HasSubstr;
using testing::Not;

namespace {

/// The mirror law then pushes with 1 - 2 d.
const std::string UNIT = " law mirror radius 1 stiffness 1 ";

std::string solid(const Box &box)
{
  return pair_script("horizon 2.015 youngs 1 unbreakable", "friction 0.4 damping 0.1",
                     box.dimension == 2 ? "thickness 1" : "") +
      "fix move all nve\n";
}

std::string file_of(const Triangles &triangles, const std::string &name)
{
  return mesh_of(triangles, MPI_COMM_WORLD, name + ".stl");
}

/// The area by which the fix divides the force of a piston that comes down on one node.
double area_of(const Triangles &piston, const V3 &along = {0, 0, -1}, const Box &box = {})
{
  Simulation sim(block(1, 1, 1, 0.25 * along), box);
  sim.run(words("fix walls all wall/peridem", mesh_of(piston), "along", along, UNIT, "\nrun 0"));
  return 0.5 / sim.wall(1, 5);
}

/// A pressed block slides from x = -3 to beyond 2.
std::vector<V3> slide_on(const std::string &floor, const Box &box = {})
{
  Simulation sim(moving(block(3, 3, 2, {-3, 0.1, 1}), {0.1, 0.02, 0}), box);
  sim.run(solid(box) + "fix walls all wall/peridem " + floor +
          " law mirror\nfix weight all addforce 0 0 -1e-3\ntimestep 0.1\nrun 700");
  EXPECT_GT(sim.energies()[Simulation::FRICTION], 0.01);
  EXPECT_THAT(sim.log(), Not(HasSubstr("WARNING")));
  return sim.velocities();
}

}    // namespace

TEST(RealMeshes, APistonsAreaIsItsShadow)
{
  const Triangles whole = cuboid({-2, -1, 0}, {2, 2, 3});
  const Triangles side = sheet({-2, -1, 0}, {4, 0, 0}, {0, 0, 3});
  const Triangles face = sheet({-2, -1, 0}, {4, 0, 0}, {0, 3, 0});
  const Triangles pistons[] = {
      whole,
      Triangles(whole.begin() + 3, whole.end()),                    // a hole
      whole + Triangles(side.begin(), side.begin() + 3),            // a repeated triangle
      whole + Triangles{{-2, -1, 3}, {0, -1, 3}, {2, -1, 3}},       // a sliver
      side + face + sheet({-2, -1, 3}, {4, 0, 0}, {0, 3, 0}, 7),    // T-joints
      whole + cuboid({-2, -1, 4}, {2, 2, 5}),                       // a second plate
      whole + cuboid({-1, 0, 2}, {1, 1, 9})};                       // a rod that is sunk into it
  for (const Triangles &piston : pistons) EXPECT_NEAR(area_of(piston), 12, 1e-11);

  // Two bars cross, and a frame has a window.
  EXPECT_NEAR(area_of(cuboid({-3, -1, 0}, {3, 1, 1}) + cuboid({-1, -4, 2}, {1, 4, 3})), 24, 24e-6);
  EXPECT_NEAR(area_of(face + sheet({2, -1, 0}, {5, 0, 0}, {0, 1, 0}) +
                      sheet({2, 1, 0}, {5, 0, 0}, {0, 1, 0}) +
                      sheet({7, -1, 0}, {1, 0, 0}, {0, 3, 0})),
              25, 25e-6);

  // A cube casts the sum of its faces' shadows, and a prism with a corner on each side its diameter.
  const V3 askew{-0.36, -0.48, -0.8};
  EXPECT_NEAR(area_of(cuboid({}, {2, 2, 2}, 9), askew), 4 * (0.36 + 0.48 + 0.8), 7e-6);
  Triangles roller = tube(2, 3, 360);
  for (V3 &corner : roller) corner[2] += 2;
  EXPECT_NEAR(area_of(roller), 12, 12e-6);
}

TEST(RealMeshes, In2DTheAreaIsThatOfTheCut)
{
  const Triangles bar = cuboid({-2, 0, -1}, {1, 1, 1}), higher = cuboid({-9, 0, 2}, {9, 1, 7});
  EXPECT_NEAR(
      area_of(bar + higher + sheet({0, 2, 0}, {3, 0, 0}, {0, 0, 1}), {0, -1, 0}, flat_box()), 5,
      1e-11);
}

TEST(RealMeshes, AStressNeedsAShadowThatDoesNotTurn)
{
  const auto press = [](const Triangles &tool, const V3 &axis) {
    return Simulation(block(1, 1, 1, {0, 0, -9}))
        .error_of(words("fix walls all wall/peridem", mesh_of(tool),
                        "along 0 0 -1 stress 1 1 rotate 0 0 0", axis, 1));
  };
  const Triangles bar = cuboid({-3, -1, -1}, {3, 1, 1});
  EXPECT_THAT(press(bar, {0, 1, 0}), HasSubstr("changes as it rotates: use keyword force"));
  EXPECT_EQ(press(bar, {0, 0, 1}), "");
  EXPECT_EQ(press(tube(2, 3, 90), {0, 1, 0}), "");
}

TEST(RealMeshes, AFloorInPiecesIsOnePlane)
{
  const std::vector<V3> wanted = slide_on("zlo 0");
  const std::string left = file_of(sheet({-9, -9, 0}, {9, 0, 0}, {0, 18, 0}, 3), "left"),
                    right = file_of(sheet({0, -9, 0}, {0, 18, 0}, {19, 0, 0}, 2), "right");
  for (const std::string &floor : {left + right, right + left, left + right + "shift -1 0 0",
                                   right + "zlo 0", "zlo 0 " + left})
    EXPECT_LT(relative_error(slide_on(floor), wanted), 1e-9) << floor;
}

TEST(RealMeshes, FilesThatMeetPushAsOneFileDoes)
{
  Random random(5);
  Sample points;
  while (points.size() < 200)
    points.push_back({V3{0, 0, 0.4} + random.vector(0.2), int(points.size()) + 1});
  const auto pushes = [&points](const std::string &walls) {
    Simulation sim(points);
    sim.run("fix walls all wall/peridem " + walls + UNIT + "\nrun 0");
    return sim.forces();
  };
  for (double slope : {-1.0, -0.1, 0.1, 0.7}) {
    const Triangles left = sheet({0, -2, 0}, {-2, 0, 2 * slope}, {0, 4, 0}),
                    right = sheet({0, -2, 0}, {2, 0, 2 * slope}, {0, 4, 0});
    EXPECT_LT(relative_error(pushes(file_of(left, "left") + file_of(right, "right")),
                             pushes(mesh_of(left + right))),
              1e-12)
        << slope;
  }
}

TEST(RealMeshes, AJointBetweenTwoFixesGetsAWarning)
{
  const auto warns = [](const Triangles &second, const std::string &group) {
    Simulation sim(block(1, 1, 1, {0, 0, 5}));
    sim.run("group none empty\nfix a all wall/peridem " +
            file_of(sheet({}, {-4, 0, 0}, {0, 4, 0}), "a") + UNIT + "\nfix b " + group +
            " wall/peridem " + file_of(second, "b") + UNIT + "\nrun 0");
    return sim.log().find("meet in a flat joint") != std::string::npos;
  };
  EXPECT_TRUE(warns(sheet({0, 1, 0}, {4, 0, 0}, {0, 2, 0}), "all"));
  EXPECT_FALSE(warns(sheet({0, 1, 0}, {4, 0, 0}, {0, 2, 0}), "none"));
  EXPECT_FALSE(warns(sheet({0, 0, 0}, {0, 0, 4}, {0, 4, 0}), "all"));
  EXPECT_FALSE(warns(sheet({1, 0, 0}, {4, 0, 0}, {0, 4, 0}), "all"));
}

TEST(RealMeshes, AFloorAsLongAsAPeriodicBoxHasNoEnd)
{
  for (double tilt : {0.0, 2.0}) {
    Box box{{-7, -1, -5}, {0, 6, 9}, "p p f"};
    box.tilt = {tilt, 0, 0};
    const std::string floor = mesh_of(sheet({-7, -1, 0}, {7, 0, 0}, {tilt, 7, 0}, 2));
    for (const std::string motion : {"", "velocity -0.3 0.2 0"})
      EXPECT_LT(relative_error(slide_on(floor + motion, box), slide_on("zlo 0 " + motion, box)),
                1e-9)
          << tilt << motion;
  }
}

// The paddle's axis is at x = 3.5, and its image's at -4.5.
TEST(RealMeshes, AnImagePushesAndTurnsAboutItsOwnAxis)
{
  Simulation sim(block(1, 1, 1, {-3, 0, 0.3}), {{-4, -4, -4}, {4, 4, 4}, "p f f"});
  sim.run("fix walls all wall/peridem " + mesh_of(sheet({1.5, -1, 0}, {4, 0, 0}, {0, 2, 0})) +
          "rotate 3.5 0 0 0 1 0 0" + UNIT + "\nrun 0");
  EXPECT_THAT(sim.forces()[0], IsNear(V3{0, 0, 0.4}, 1e-12));
  EXPECT_NEAR(sim.wall(1, 7), 1.5 * 0.4, 1e-12);
}

TEST(RealMeshes, ALongerMeshMustReachBeyondAPeriodicBox)
{
  for (int steps : {10, 30}) {
    Simulation sim(block(1, 1, 1, {0, 0, 3}), {{-4, -4, -4}, {4, 4, 4}, "p f f"});
    sim.run("fix walls all wall/peridem " + mesh_of(sheet({-6, -1, 0}, {12, 0, 0}, {0, 2, 0})) +
            "velocity 1 0 0" + UNIT + words("\ntimestep 0.1\nrun", steps));
    EXPECT_EQ(sim.log().find("does not reach beyond both periodic boundaries in x") !=
                  std::string::npos,
              steps > 18);
  }
}

TEST(RealMeshes, ABladeOrAPinWithinAGrainGetsAWarning)
{
  const auto warns = [](const Triangles &tool, double depth, const Box &box = {}) {
    Simulation sim(block(6, 6, box.dimension == 2 ? 1 : 6), box);
    sim.run(solid(box) + "fix walls all wall/peridem " + mesh_of(tool) +
            words("velocity 0 -0.02 0\ntimestep 0.25\nrun", int(200 * depth)));
    return sim.log().find("runs through the grain") != std::string::npos;
  };
  const Triangles blade = sheet({0, 3, -9}, {0, 9, 0}, {0, 0, 18}),
                  pin = cuboid({-0.1, 3, -0.1}, {0.1, 9, 0.1});
  EXPECT_TRUE(warns(blade, 2));
  EXPECT_TRUE(warns(blade, 2, flat_box()));
  EXPECT_TRUE(warns(pin, 2));
  EXPECT_FALSE(warns(blade, 0.2));
  EXPECT_FALSE(warns(cuboid({-1.5, 3, -1.5}, {1.5, 9, 1.5}), 2));
}

// No step ends with the node within the wall's range.
TEST(RealMeshes, AMeshThatSweepsPastANodeGetsAWarning)
{
  const auto warns = [](const V3 &place, const V3 &velocity, const std::string &motion) {
    Simulation sim({{place, 1, velocity}});
    sim.run("fix walls all wall/peridem " + mesh_of(sheet({-1, -2, 0}, {10, 0, 0}, {0, 4, 0})) +
            motion + " radius 0.1 stiffness 1\nfix move all nve\ntimestep 0.1\nrun 5");
    return sim.log().find("Node 1 passed through mesh") != std::string::npos;
  };
  EXPECT_TRUE(warns({0, 0, 7.5}, {}, "velocity 0 0 30"));
  EXPECT_TRUE(warns({8, 0, 2}, {}, "rotate 0 0 0 0 -1 0 1"));
  EXPECT_TRUE(warns({0, 0, 1.25}, {0, 0, -5}, ""));
  EXPECT_FALSE(warns({0, 3, 7.5}, {}, "velocity 0 0 30"));
  EXPECT_FALSE(warns({0, 0, 1}, {}, "velocity 30 0 0"));
}

TEST(RealMeshes, AWrongUnitGetsAWarning)
{
  for (double scale : {1e-3, 1.0, 1e3}) {
    Simulation sim(block(1, 1, 1, {1, 1, 5}));
    sim.run("fix walls all wall/peridem " + mesh_of(sheet({}, {9, 0, 0}, {0, 9, 0})) +
            words("scale", scale, UNIT, "\nrun 0"));
    EXPECT_EQ(sim.log().find("An STL file has no unit") != std::string::npos, scale != 1) << scale;
  }
}
