// SPDX-License-Identifier: GPL-2.0-only

#include "samples.h"

using testing::ElementsAre;

namespace {

struct Momenta {
  V3 linear, angular;
};

Momenta momenta(const Sample &sample, const std::vector<V3> &x, const std::vector<V3> &v)
{
  Momenta total;
  for (std::size_t k = 0; k < sample.size(); ++k) {
    total.linear = total.linear + sample[k].mass() * v[k];
    total.angular = total.angular + sample[k].mass() * cross(x[k], v[k]);
  }
  return total;
}

/// The change in an off-centre collision that shatters two unlike grains, over that of one of them.
Momenta change_in_collision(const std::string &contact)
{
  Random random(3);
  Sample sample = moving(ball(6, {-3.8, 1, 0}, 1), {0.06, 0, 0.01}) +
      moving(turned(block(5, 5, 4, {3.8, -1, 0}, 2), {0.6, 0, 0.8}, 0.5), {-0.03, 0, 0});
  for (TestNode &node : sample) node.volume = random.between(0.7, 1.3);
  Simulation sim(sample, {{-60, -60, -60}, {60, 60, 60}});
  sim.run(pair_script("horizon 3.015 youngs 1 stretch 0.02", contact) +
          "fix move all nve\nfix dt all peridem/timestep 0.8");
  const Momenta before = momenta(sample, sim.positions(), sim.velocities());
  sim.run("run 600");
  EXPECT_GT(sim.bonds()[1], 100);
  const Momenta after = momenta(sample, sim.positions(), sim.velocities());
  return {(1 / norm(before.linear)) * (after.linear - before.linear),
          (1 / norm(before.angular)) * (after.angular - before.angular)};
}

constexpr double GRAVITY = 1e-5, MU = 0.5;

/// A block's velocity along a slope, at two times after it has settled. The slope is gravity's tilt.
std::array<double, 3> slide(double angle, bool on_a_wall, const std::string &stick)
{
  Simulation sim(block(6, 4, 2, {0, 0, 1.5}), {{-10, -10, -10}, {60, 10, 10}});
  sim.run(pair_script("horizon 3.015 youngs 1 unbreakable", words("friction", MU, "damping 0.5"),
                      "", stick));
  sim.run(on_a_wall ? "fix walls all wall/peridem zlo 0"
                    : "fix walls all wall/peridem plane 0 0 0 0 0 2");
  sim.run(words("fix move all nve\nfix dt all peridem/timestep 0.8\nfix weight all gravity",
                GRAVITY, "vector 0 0 -1"));
  sim.run("fix settle all viscous 0.05\nrun 3000\nunfix settle");
  sim.run(words("fix weight all gravity", GRAVITY, "vector", std::sin(angle), 0, -std::cos(angle),
                "\nrun 3000"));
  const double first = sum(sim.velocities())[0] / 48;
  sim.run("run 3000");
  return {first, sum(sim.velocities())[0] / 48, sim.dt()};
}

}    // namespace

TEST(Dynamics, MomentumIsKept)
{
  EXPECT_LT(norm(change_in_collision("friction 0.5 damping 0.2").linear), 1e-13);
}

// Friction acts at two centres that are apart, and nodes do not spin: it alone carries a torque.
TEST(Dynamics, AngularMomentumIsKeptWithoutFriction)
{
  EXPECT_LT(norm(change_in_collision("damping 0.2").angular), 1e-12);
}

TEST(Dynamics, ABrokenBondStaysBrokenAndItsFacesCarryCompression)
{
  const Sample sample = block(8, 3, 3);
  Simulation sim(sample);
  sim.run(pair_script("horizon 2.015 youngs 1 stretch 0.05", "radius 1 stiffness 2") + "run 0");
  const double initial = sim.bonds()[0];

  double across = 0;
  for (const TestNode &a : sample)
    for (const TestNode &b : sample) across += a.x[0] < 0 && b.x[0] > 0 && norm(a.x - b.x) < 2.015;
  const auto force_at_opening = [&](double opening) {
    std::vector<V3> x = positions_of(sample);
    for (V3 &position : x) position[0] += position[0] > 0 ? opening : 0;
    sim.set_positions(x);
    sim.run("run 0");
    const std::vector<V3> forces = sim.forces();
    return sum({forces.begin() + forces.size() / 2, forces.end()});
  };

  EXPECT_LT(force_at_opening(0.01)[0], -0.01);
  EXPECT_THAT(force_at_opening(0.4), IsNear(V3{}, 1e-13));
  EXPECT_THAT(force_at_opening(0.01), IsNear(V3{}, 1e-13));
  EXPECT_THAT(force_at_opening(-0.02), IsNear(V3{9 * 2 * 0.02, 0, 0}, 1e-12));
  EXPECT_THAT(sim.bonds(), ElementsAre(initial - across, across, 0));
}

TEST(Dynamics, FacesThatBreakBetweenReneighboringsMeetAgain)
{
  Simulation sim({{{1, 0, 0}, 1}, {{0, 0, 0}, 1}});
  sim.run(pair_script("horizon 3 youngs 1 stretch 0.01", "radius 1 stiffness 2"));
  sim.run("group one id 1\ntimestep 0.01\nfix move one move wiggle 0.05 0 0 1 units box\nrun 75");
  EXPECT_THAT(sim.log(), testing::HasSubstr("Neighbor list builds = 0"));
  EXPECT_THAT(sim.forces()[0], IsNear(V3{2 * 0.05, 0, 0}, 1e-12));
}

TEST(Dynamics, ABlockCreepsBelowTheFrictionAngleWithViscousSticking)
{
  const double angle = std::atan(MU) - 0.1;
  const auto [first, second, dt] = slide(angle, true, "viscous");

  // Stick stops the slip of the floor's nodes, half of the block, within each step. So the block
  // creeps at the speed that gravity gives it in two steps, and does not gain on that.
  EXPECT_NEAR(first, 2 * GRAVITY * std::sin(angle) * dt, 0.1 * first);
  EXPECT_NEAR(second, first, 0.01 * first);
}

TEST(Dynamics, ABlockSlidesAboveTheFrictionAngle)
{
  for (const char *stick : {"spring", "viscous"})
    for (bool face : {true, false}) {
      const double angle = std::atan(MU) + (face ? 0.1 : 0.3);
      const auto [first, second, dt] = slide(angle, face, stick);
      const double wanted = GRAVITY * (std::sin(angle) - MU * std::cos(angle));
      EXPECT_NEAR((second - first) / (3000 * dt), wanted, 0.005 * wanted);
    }
}

TEST(Dynamics, TheFloorReportsARestingGrainsWeight)
{
  const Sample sample = ball(6, {0, 0, 3.5});
  Simulation sim(sample);
  sim.run(pair_script("horizon 3.015 youngs 1 unbreakable", "friction 0.5 damping 0.5") + R"(
    fix walls all wall/peridem zlo 0 zhi 10
    fix move all nve
    fix dt all peridem/timestep 0.8
    fix weight all gravity 1e-5 vector 0 0 -1
    fix settle all viscous 0.03
    run 10000)");
  const double weight = 1e-5 * sample.size();
  EXPECT_THAT((V3{sim.wall(1, 1), sim.wall(1, 2), sim.wall(1, 3)}),
              IsNear(V3{0, 0, -weight}, 1e-6 * weight));
  EXPECT_EQ(sim.wall(2, 3), 0);
}

// The peaks are those of a separate, serial implementation of the paper's model, given to the newton.
TEST(Dynamics, SolidAndHollowSpheresBreakAtTheirKnownLoads)
{
  const double h = 1e-3 / 12;
  for (const auto &[inner, wanted] : {std::pair{0.0, 70.0}, {6.0, 43.0}, {9.0, 13.0}}) {
    Sample sample;
    for (const TestNode &node : ball(24))
      if (norm(node.x) > inner) sample.push_back({h * node.x, 1, {}, h * h * h, 1200});
    Simulation sim(sample, {-1 * V3{4e-3, 4e-3, 2e-3}, {4e-3, 4e-3, 2e-3}});
    sim.run(words("neighbor", 0.4 * h, "bin\nregion void sphere 0 0 0", inner * h,
                  "units box\nperidem/cut region void"));
    sim.run(pair_script(words("horizon", 3.015 * h, "bulk 2e9 gc 135"), "friction 0.5 damping 0.1",
                        "", "viscous"));
    sim.run(
        words("fix walls all wall/peridem zlo", -12.5 * h, "zhi", 12.5 * h, "velocity 0 0 -10"));
    sim.run("fix move all nve\nfix dt all peridem/timestep 0.8\nrun 0");
    double peak = 0;
    while (sim.step() * sim.dt() < 3e-5) {
      sim.run("run 5 pre no post no");
      peak = std::max(peak, sim.wall(2, 3));
    }
    EXPECT_NEAR(peak, wanted, 1) << "inner radius " << inner;
  }
}
