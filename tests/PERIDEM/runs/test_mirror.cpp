// SPDX-License-Identifier: GPL-2.0-only

// Walls with law mirror.

#include "samples.h"

namespace {

struct Impact {
  double peak, restitution;
};

/// A ball that falls on the plane z = 0, where there is a wall or else its own image comes to meet it.
Impact drop(const Sample &sample, double damping, bool on_a_wall)
{
  constexpr double SPEED = 0.01;
  Sample image = moving(sample, {0, 0, SPEED});
  for (TestNode &node : image) {
    node.x[2] = -node.x[2];
    node.grain = 2;
  }
  Simulation sim(moving(sample, {0, 0, -SPEED}) + (on_a_wall ? Sample() : image));
  sim.run(pair_script("horizon 3.015 youngs 1 unbreakable", words("friction 0 damping", damping)));
  if (on_a_wall) sim.run("fix walls all wall/peridem zlo 0 law mirror");
  sim.run("fix move all nve\ntimestep 0.05\nrun 0");
  const auto upward = [&sample](const std::vector<V3> &all) {
    return sum({all.begin(), all.begin() + std::ptrdiff_t(sample.size())})[2];
  };
  double peak = 0;
  while (sim.step() < 2000) {
    sim.run("run 5 pre no post no");
    peak = std::max(peak, upward(sim.forces()));
  }
  EXPECT_NEAR(upward(sim.forces()), 0, 1e-12) << "it still touches";
  return {peak, upward(sim.velocities()) / sample.size() / SPEED};
}

}    // namespace

TEST(Mirror, PushesFromHalfTheRadiusAndWallsAddAtACorner)
{
  constexpr double RC = 1.3, KN = 11, VOLUME = 0.7, MASS = 2.1, PAIR = KN * VOLUME * VOLUME;
  for (const bool flat : {false, true})
    for (double d : {0.651, 0.4, -2.0}) {
      Simulation sim({{{d, 0.2, 0}, 1, {0, -0.5, 0}, VOLUME, MASS / VOLUME}},
                     flat ? flat_box() : Box{});
      sim.run(words("timestep 0.01\nfix walls all wall/peridem xlo 0 ylo 0 law mirror radius", RC,
                    "stiffness", KN, "damping 0.2\nrun 0"));
      const V3 overlap{std::max(0.0, RC - 2 * d), RC - 0.4, 0};
      const V3 damping{0, 0.5 * 2 * 0.2 * std::sqrt(2 * PAIR * MASS), 0};
      EXPECT_THAT(sim.forces()[0], IsNear(PAIR * overlap + damping, 1e-12));
      EXPECT_NEAR(sim.fix_scalar("walls"), PAIR * dot(overlap, overlap) / 4, 1e-12);
    }
}

TEST(Mirror, ABallReboundsAsFromItsOwnImage)
{
  const Sample upright = ball(6, {0, 0, 3.05});
  Sample tilted = turned(upright, {0.6, 0.8, 0}, 0.4);
  double lowest = HUGE_VAL;
  for (const TestNode &node : tilted) lowest = std::min(lowest, node.x[2]);
  for (TestNode &node : tilted) node.x[2] += 0.55 - lowest;

  for (const Sample &sample : {upright, tilted})
    for (double damping : {0.0, 0.3}) {
      const Impact wall = drop(sample, damping, true), image = drop(sample, damping, false);
      EXPECT_GT(image.restitution, 0.5);
      EXPECT_NEAR(wall.peak, image.peak, 0.01 * image.peak);
      EXPECT_NEAR(wall.restitution, image.restitution, 0.01 * image.restitution);
    }
}

// The stress is 1 MPa on a modulus of 3 GPa.
TEST(Mirror, ASolidCubeHasNoVoidsAndTheWallsStress)
{
  constexpr double STRESS = 1 / 3000.0;
  Simulation sim(block(8, 8, 8));
  std::string walls;
  for (const char *face : {"xlo -4.1", "xhi 4.1", "ylo -4.1", "yhi 4.1", "zlo -4.1", "zhi 4.1"})
    walls += words(face, "stress", STRESS, 6e-4);
  sim.run(pair_script("horizon 3.015 youngs 1 unbreakable", "damping 0.5") +
          "fix walls all wall/peridem law mirror " + walls + R"(
    fix settle all viscous 0.08
    fix move all nve
    fix dt all peridem/timestep 0.8
    compute grains all peridem/grain
    thermo_style custom step c_grains[1][5]
    run 1500)");
  EXPECT_NEAR(std::pow((sim.wall(2, 4) - sim.wall(1, 4)) / 8, 3) - 1, 0, 0.02);
  EXPECT_NEAR(sim.array("grains")[0][4], STRESS, 0.02 * STRESS);
}
