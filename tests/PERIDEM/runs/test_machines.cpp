// SPDX-License-Identifier: GPL-2.0-only

// Walls that rotate, and meshes that move.

#include "surfaces.h"

using testing::HasSubstr;

namespace {

/// The mirror law then pushes with 1 - 2 d.
const std::string UNIT = " law mirror radius 1 stiffness 1 ";

V3 columns(Simulation &sim, int first, int row = 1)
{
  return {sim.wall(row, first), sim.wall(row, first + 1), sim.wall(row, first + 2)};
}

}    // namespace

TEST(Machines, AMeshIsWhereItsMotionPutsIt)
{
  const V3 pivot{1, 2, -1}, axis{0.6, 0, 0.8}, velocity{0.3, -0.1, 0.2}, shift{0.5, 0, 1};
  const V3 own{1, 0.5, 0.3}, x = pivot + 2 * velocity + rotate(own + shift - pivot, axis, 1.4);
  const V3 push = rotate({0, 0, 0.4}, axis, 1.4);
  for (const char *rate : {"0.7", "v_rate"}) {
    Simulation sim({{x}});
    sim.run("variable rate equal 1.4*(step>10)\nfix walls all wall/peridem " +
            mesh_of(sheet({}, {1.5, 0, 0}, {0, 1, 0}, 3)) +
            words("shift", shift, "velocity", velocity, "rotate", pivot, 5 * axis, rate, UNIT,
                  "\ntimestep 0.1\nrun 20"));
    EXPECT_THAT(sim.forces()[0], IsNear(push, 1e-12)) << rate;
    EXPECT_THAT(columns(sim, 1), IsNear(-1 * push, 1e-12));
    EXPECT_NEAR(sim.wall(1, 4), 2 * norm(velocity), 1e-12);
    EXPECT_THAT(columns(sim, 6), IsNear(cross(push, x - pivot - 2 * velocity), 1e-12));
  }
}

// The nodes stand still, so they slip at Coulomb's limit.
TEST(Machines, RingShearHasCoulombsTorque)
{
  const V3 centre{1, -2, 0};
  Sample ring;
  for (int k = 0; k < 6; ++k)
    ring.push_back({centre + rotate({3, 0, 0.3}, {0, 0, 1}, k * M_PI / 3), k + 1});
  const std::string walls[] = {"zlo 0", "plane 0 0 0.6 0 0 -1", "zcylinder 1 -2 3.3",
                               mesh_of(sheet({-9, -9, 0}, {18, 0, 0}, {0, 18, 0}, 20))};
  for (const std::string &wall : walls) {
    Simulation sim(ring);
    sim.run(words("fix walls all wall/peridem", wall, "rotate 1 -2 0.3 0 0 1 0.5 friction 0.25",
                  UNIT, "\ntimestep 0.01\nrun 50"));
    const double torque = 6 * 0.25 * 0.4 * 3, before = sim.energies()[Simulation::WALL_WORK];
    EXPECT_THAT(columns(sim, 6), IsNear(V3{0, 0, -torque}, 1e-12)) << wall;
    sim.run("run 100");
    EXPECT_NEAR(sim.energies()[Simulation::WALL_WORK] - before, torque * 0.5, 1e-12) << wall;
  }
}

TEST(Machines, ALidTurnsUnderItsServo)
{
  Simulation sim(Sample{{{2, 0, 0}}, {{-2, 0, 0}, 2}});
  sim.run("fix walls all wall/peridem zhi 0.6 force 0.3 0.1 rotate 0 0 0 0 0 1 -0.2 friction 0.5" +
          UNIT + "\ntimestep 0.1\nrun 300");
  EXPECT_NEAR(sim.wall(1, 4), (1 - 0.3 / 2) / 2, 1e-6);
  EXPECT_NEAR(sim.wall(1, 8), 0.5 * 0.3 * 2, 1e-6);
}

TEST(Machines, AMeshsServoFindsTheGrainsAndHoldsItsLoad)
{
  const V3 u{4, 0, 0}, v{0, 5, 0};
  const std::pair<Triangles, const char *> cases[] = {
      {sheet({-2, -2, 0.8}, u, v, 3), "force 0.6 0.1"},
      {sheet({-2, -2, 0.8}, v, u, 3), "stress 0.03 0.1"},
      {cuboid({-2, -2, 0.8}, {2, 3, 2}), "along 0 0 -2 stress 0.03 0.1"}};
  for (const auto &[triangles, motion] : cases) {
    Simulation sim(block(2, 2, 1));
    sim.run("fix walls all wall/peridem " + mesh_of(triangles) + motion + UNIT +
            "\ntimestep 0.1\nrun 400");
    EXPECT_THAT(columns(sim, 1), IsNear(V3{0, 0, 0.6}, 1e-6)) << motion;
    EXPECT_NEAR(sim.wall(1, 4), 0.8 - (1 - 0.6 / 4) / 2, 1e-6) << motion;
    EXPECT_NEAR(sim.wall(1, 5), 0.03, 1e-6) << motion;
  }
}

TEST(Machines, AServoThatWasSavedBeforeItsFirstRunStillFindsTheGrains)
{
  const std::string lid = "fix walls all wall/peridem " +
      mesh_of(sheet({-2, -2, 0.8}, {4, 0, 0}, {0, 4, 0})) + "force 0.6 0.1" + UNIT;
  Simulation(block(2, 2, 1)).run(lid + "\nwrite_restart " + scratch_path("unused"));
  Simulation sim;
  sim.restart(scratch_path("unused"));
  sim.run(lid + "\ntimestep 0.1\nrun 400");
  EXPECT_NEAR(sim.wall(1, 3), 0.6, 1e-6);
}

// It is far from the node at first, and meets it between two reneighborings. A wall that rebounds a node
// gives it twice its own speed.
TEST(Machines, APaddleStrikesANodeAtRest)
{
  Simulation sim(block(1, 1, 1, {10, 0, 0}));
  sim.run("fix walls all wall/peridem " +
          mesh_of(sheet({0, -1, -1}, {0, -12, 0}, {0, 0, 2}) +
                  sheet({0, -1, 1}, {0, 0, -2}, {0, 2, 0})) +
          "rotate 0 0 0 0 0 1 0.01" + UNIT + "\nfix move all nve\ntimestep 0.05\nrun 3200");
  EXPECT_NEAR(norm(sim.velocities()[0]), 0.2, 1e-3);
  EXPECT_NEAR(sim.energies()[Simulation::WALL_WORK], sim.kinetic_energy(), 1e-4);
}

TEST(Machines, OlderWallsKeepTheirFiveColumns)
{
  Simulation sim(block(1, 1, 1));
  EXPECT_THAT(sim.error_of("fix walls all wall/peridem zlo -1" + UNIT +
                           "\nthermo_style custom f_walls[1][6]\nrun 0"),
              HasSubstr("out-of-range"));
}

TEST(Machines, MistakesAreNamed)
{
  const std::string solid = mesh_of(cuboid({3, 3, 3}, {4, 4, 4}));
  const std::pair<std::string, const char *> cases[] = {
      {"zlo -1 rotate 0 0 0 1 0 0 1", "only about its own axis"},
      {"zcylinder 0 0 5 rotate 1 0 0 0 0 1 1", "only about its own axis"},
      {"zlo -1 rotate 0 0 0 0 0 1 1 rotate 0 0 0 0 0 1 1", "rotate is given twice"},
      {solid + "rotate 0 0 0 0 0 0 1", "not zero"},
      {solid + "force 1 1", "put along NX NY NZ after its name"},
      {solid + "scale 0", "positive number"},
      {solid + "velocity 1 0 0 scale 2", "must follow a mesh's file"},
      {"mesh", "needs an STL file"}};
  for (const auto &[wall, message] : cases)
    EXPECT_THAT(Simulation(block(1, 1, 1)).error_of("fix walls all wall/peridem " + wall),
                HasSubstr(message));
}
