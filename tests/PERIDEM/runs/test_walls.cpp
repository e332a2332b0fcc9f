// SPDX-License-Identifier: GPL-2.0-only

#include "samples.h"
#include "wall_reference.h"

using testing::ElementsAre;
using testing::HasSubstr;

namespace {

constexpr double RC = 1.3, KN = 11, VOLUME = 0.7, MASS = 2.1;
const std::string CONTACT =
    words("pair_style peridem/contact\npair_coeff * * radius", RC, "stiffness", KN);

double cap_force(double d)
{
  return KN * VOLUME * M_PI * std::pow(RC - d, 3) * (5 * RC + 3 * d) / 12;
}
double cap_stiffness(double d)
{
  return KN * VOLUME * M_PI * std::pow(RC - d, 2) * (RC + d);
}

Sample one_node(const V3 &x, const V3 &v = {})
{
  return {{x, 1, v, VOLUME, MASS / VOLUME}};
}
V3 reaction(Simulation &sim, int row)
{
  return {sim.wall(row, 1), sim.wall(row, 2), sim.wall(row, 3)};
}

/// An unbreakable block of side 6, whose outer nodes are 2.5 from its centre.
void press_block(Simulation &sim, const std::string &walls)
{
  sim.run(pair_script("horizon 3.015 youngs 1 unbreakable", "damping 0.3") +
          "fix walls all wall/peridem " + walls);
  sim.run("fix move all nve\nfix dt all peridem/timestep 0.8\nfix settle all viscous 0.1");
}

}    // namespace

TEST(Walls, EachFacePushesWithTheCapForce)
{
  const char *faces[6] = {"xlo", "xhi", "ylo", "yhi", "zlo", "zhi"};
  for (int face = 0; face < 6; ++face)
    for (double d : {1.31, 0.9, 0.0, -1.0}) {
      V3 normal;
      normal[face / 2] = face % 2 ? -1 : 1;
      Simulation sim(one_node((d - 2) * normal));
      sim.run(words(CONTACT, "\nfix walls all wall/peridem", faces[face], face % 2 ? 2 : -2,
                    "\nrun 0"));
      const V3 wanted = (d < RC ? cap_force(d) : 0) * normal;
      EXPECT_THAT(sim.forces()[0], IsNear(wanted, 1e-12 * norm(wanted)))
          << faces[face] << " at " << d;
      EXPECT_THAT(reaction(sim, 1), IsNear(-1 * wanted, 1e-12 * norm(wanted)));
      EXPECT_EQ(sim.wall(1, 4), face % 2 ? 2 : -2);
    }
}

TEST(Walls, ADeepNodeIsPushedOutAndReported)
{
  Simulation sim(one_node({0, 0, -3}));
  sim.run(CONTACT + "\nfix walls all wall/peridem zlo 0\ntimestep 1e-3\nrun 2");
  EXPECT_THAT(sim.forces()[0], IsNear(V3{0, 0, cap_force(-RC)}, 1e-11));
  EXPECT_THAT(sim.log(), HasSubstr("Node 1 starts behind wall zlo"));
  EXPECT_THAT(sim.log(), HasSubstr("Node 1 went more than a contact radius behind wall zlo"));
}

TEST(Walls, EdgesAndCornersMatchQuadrature)
{
  const std::vector<WallReference> cases = wall_references();
  ASSERT_EQ(cases.size(), 24);
  for (const WallReference &reference : cases) {
    std::string planes;
    for (const auto &wall : reference.walls) {
      const V3 normal{wall[0], wall[1], wall[2]};
      planes += words("plane", -wall[3] * normal, normal);
    }
    Simulation sim(block(1, 1, 1));
    sim.run("fix walls all wall/peridem " + planes + "radius 1 stiffness 1\nrun 0");
    const V3 wanted{reference.force[0], reference.force[1], reference.force[2]};
    EXPECT_THAT(sim.forces()[0], IsNear(wanted, 1e-5)) << planes;

    V3 total;
    for (std::size_t w = 1; w <= reference.walls.size(); ++w) total = total + reaction(sim, w);
    EXPECT_THAT(total, IsNear(-1 * wanted, 1e-5));
  }
}

// The test above has the elastic force in an edge, which is less than that of each wall alone.
TEST(Walls, InAnEdgeFrictionAndStressFollowTheNetForce)
{
  constexpr double D = 0.3, DT = 0.01;
  for (double speed : {1e-4, 1e4}) {
    Simulation sim(one_node({D, D, 0}, {0, 0, speed}));
    sim.run(words("fix walls all wall/peridem xlo 0 xhi 5 ylo 0 yhi 5 zlo -2 zhi 2 radius", RC,
                  "stiffness", KN, "friction 0.4 stick viscous\ntimestep", DT, "\nrun 0"));
    const V3 force = sim.forces()[0];
    EXPECT_LT(force[0], 0.95 * cap_force(D));
    EXPECT_NEAR(sim.wall(1, 5), force[0] / (5 * 4), 1e-12);

    // While it sticks, the two walls together stop the node in one step.
    EXPECT_NEAR(force[2], speed < 1 ? -MASS * speed / DT : -0.4 * (force[0] + force[1]), 1e-11);
  }
}

TEST(Walls, In2DTheCapIsASegment)
{
  const double d = 0.4, t = 0.25, half_angle = std::acos(d / RC);
  const double area = RC * RC * (2 * half_angle - std::sin(2 * half_angle)) / 2;
  const double centroid = 4 * RC * std::pow(std::sin(half_angle), 3) /
      (3 * (2 * half_angle - std::sin(2 * half_angle)));
  Simulation sim(one_node({0, d, 0}), flat_box());
  sim.run(pair_script("horizon 3 youngs 1 unbreakable", words("radius", RC, "stiffness", KN),
                      words("thickness", t)));
  sim.run("fix walls all wall/peridem ylo 0 xlo -5 xhi 5\nrun 0");
  const double wanted = KN * VOLUME * (RC - centroid) * area * t;
  EXPECT_THAT(sim.forces()[0], IsNear(V3{0, wanted, 0}, 1e-12));
  EXPECT_NEAR(sim.wall(1, 5), wanted / (10 * t), 1e-12);
}

TEST(Walls, DampingAndViscousStickingActOnTheRelativeVelocity)
{
  const double d = 0.9, spring = cap_force(d),
               viscosity = 2 * 0.2 * std::sqrt(cap_stiffness(d) * MASS);
  const V3 wall_velocity{0.3, -0.1, 0.2};
  for (double slip : {2.0, 1e-4})
    for (bool from_pair : {true, false}) {
      Simulation sim(one_node({0, 0, d}, wall_velocity + V3{0, slip, -0.5}));
      sim.run(CONTACT + (from_pair ? "friction 0.4 damping 0.2" : "friction 0.9 damping 0.9"));
      sim.run(words("timestep 0.01\nfix walls all wall/peridem zlo 0 velocity", wall_velocity,
                    from_pair ? "" : "friction 0.4 damping 0.2", "stick viscous\nrun 0"));
      const V3 wanted{0, slip > 1 ? -0.4 * spring : -MASS / 0.01 * slip, spring + 0.5 * viscosity};
      EXPECT_THAT(sim.forces()[0], IsNear(wanted, 1e-11));
    }
}

TEST(Walls, MoveAtAVelocityOrFollowAVariable)
{
  Simulation sim(one_node({0, 0, 0}));
  sim.run(CONTACT + R"(damping 0.2
    variable top equal 2-0.5*time*time
    timestep 0.01
    fix walls all wall/peridem xlo EDGE yhi 9 velocity 1 -2 3 zhi v_top plane 8 8 0 -3 -4 0 velocity -1 0 0
    run 100
    timestep 0.005
    run 100)");
  EXPECT_EQ(sim.wall(1, 4), -20);
  EXPECT_NEAR(sim.wall(2, 4), 9 - 2 * 1.5, 1e-12);
  EXPECT_NEAR(sim.wall(4, 4), -0.6 * (8 - 1.5) - 0.8 * 8, 1e-12);

  const double d = 2 - 0.5 * 1.5 * 1.5, speed = 1.5 - 0.005 / 2;
  EXPECT_NEAR(sim.wall(3, 4), d, 1e-12);
  EXPECT_NEAR(sim.wall(3, 3), cap_force(d) + 2 * 0.2 * std::sqrt(cap_stiffness(d) * MASS) * speed,
              1e-9);
}

TEST(Walls, ACylinderPushesTowardsItsAxis)
{
  Simulation sim(one_node({1 + 0.6 * 4.5, 2 + 0.8 * 4.5, 0}));
  sim.run(CONTACT + "\nfix walls all wall/peridem zcylinder 1 2 5 zlo -4 zhi 3\nrun 0");
  EXPECT_THAT(sim.forces()[0], IsNear(cap_force(0.5) * V3{-0.6, -0.8, 0}, 1e-11));
  EXPECT_EQ(sim.wall(1, 4), 5);
  EXPECT_NEAR(sim.wall(1, 5), cap_force(0.5) / (2 * M_PI * 5 * 7), 1e-12);

  sim.set_positions({{1, 2, 2.5}});
  sim.run("run 0");
  EXPECT_NEAR(sim.wall(3, 5), cap_force(0.5) / (M_PI * 25), 1e-12);
}

TEST(Walls, StressIsTakenOverTheBoundedArea)
{
  Box box;
  box.boundary = "p f f";
  Simulation sim(one_node({0, 0, 0.5}), box);
  sim.run(
      CONTACT +
      "\nfix walls all wall/peridem zlo 0 ylo -3 yhi 4\nfix open all wall/peridem zhi 1\nrun 0");
  EXPECT_NEAR(sim.wall(1, 5), cap_force(0.5) / (40 * 7), 1e-12);
  EXPECT_GT(sim.wall(1, 3, "open"), 0);
  EXPECT_EQ(sim.wall(1, 5, "open"), 0);
}

TEST(Walls, ActOnlyOnTheirGroup)
{
  Simulation sim(one_node({-5, 0, 0.5}) + one_node({5, 0, 0.5}));
  sim.run(CONTACT + "\ngroup two id 2\nfix walls two wall/peridem zlo 0\nrun 0");
  EXPECT_THAT(sim.forces(), ElementsAre(V3{}, IsNear(V3{0, 0, cap_force(0.5)}, 1e-11)));
  EXPECT_NEAR(sim.wall(1, 3), -cap_force(0.5), 1e-11);
}

TEST(Walls, AFastWallFindsNodesThatNeverMove)
{
  Simulation sim(one_node({0, 0, 0}));
  sim.run(CONTACT +
          "\ntimestep 0.01\nfix walls all wall/peridem zlo -10.5 velocity 0 0 10\nrun 100");
  EXPECT_NEAR(sim.forces()[0][2], cap_force(0.5), 1e-9);
}

TEST(Walls, AShearingWallDragsABlockUpToItsSpeed)
{
  Simulation sim(block(6, 4, 2, {0, 0, 1.5}));
  sim.run(pair_script("horizon 3.015 youngs 1 unbreakable", "friction 0.5 damping 0.5") + R"(
    fix walls all wall/peridem zlo 0 velocity 0.002 0 0
    fix move all nve
    fix dt all peridem/timestep 0.8
    fix weight all gravity 1e-5 vector 0 0 -1
    run 10000)");
  EXPECT_NEAR(sum(sim.velocities())[0] / 48, 0.002, 2e-6);
  EXPECT_EQ(sim.wall(1, 4), 0);

  // Sliding up to speed wastes as much as it gives the block.
  EXPECT_NEAR(sim.energies()[Simulation::WALL_WORK], 48 * 0.002 * 0.002, 0.01 * 48 * 0.002 * 0.002);
}

TEST(Walls, AServoReachesItsForceAtNoMoreThanItsTopSpeed)
{
  Simulation sim(block(6, 6, 6));
  press_block(sim, "zlo -3.5 zhi 4 force 0.2 0.002");
  sim.run("run 300");
  EXPECT_NEAR(sim.wall(2, 4), 4 - 0.002 * 300 * sim.dt(), 1e-12);
  sim.run("run 6000");
  EXPECT_NEAR(sim.wall(2, 3), 0.2, 1e-6);
  EXPECT_NEAR(sim.wall(1, 3), -0.2, 1e-6);
}

TEST(Walls, ServosHoldTheCellPressureOfATriaxialTest)
{
  const std::string platens = " zlo -3.5 zhi 3.5 velocity 0 0 -0.0005",
                    servo = " stress 0.002 0.01 ";
  for (const std::string &cell :
       {words("xlo -3.5", servo, "xhi 3.5", servo, "ylo -3.5", servo, "yhi 3.5", servo),
        "zcylinder 0 0 4.6" + servo}) {
    Simulation sim(block(6, 6, 6));
    press_block(sim, cell + platens);
    sim.run("run 6000");
    const int sides = cell[0] == 'z' ? 1 : 4;
    for (int k = 0; k < 5; ++k) {
      sim.run("run 400");
      for (int w = 1; w <= sides; ++w) EXPECT_NEAR(sim.wall(w, 5), 0.002, 0.02 * 0.002) << cell;
    }
    EXPECT_GT(sim.wall(sides + 2, 5), 3 * 0.002);
  }
}
