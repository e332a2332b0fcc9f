// SPDX-License-Identifier: GPL-2.0-only

#include "samples.h"

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

namespace {

const auto BLOWN_UP = AllOf(HasSubstr("blown up"), HasSubstr("time step"));

std::string at_safety(double safety)
{
  return words("\nfix move all nve\nfix dt all peridem/timestep", safety, "\n");
}

Sample trembling(Sample sample)
{
  Random random(2);
  for (TestNode &node : sample) node.v = random.vector(1e-4);
  return sample;
}

}    // namespace

TEST(TimeStep, IsExactForTwoBondedNodes)
{
  Simulation sim(block(2, 1, 1));
  sim.run("pair_style peridem/pmb\npair_coeff * * horizon 3 micromodulus 8 unbreakable" +
          at_safety(0.5) + "run 0");
  EXPECT_NEAR(sim.fix_scalar("dt"), 2 / std::sqrt(8 / 0.5), 1e-14);
  EXPECT_EQ(sim.dt(), 0.5 * sim.fix_scalar("dt"));
}

TEST(TimeStep, IsInForceFromTheFirstStep)
{
  Simulation sim(moving(block(2, 1, 1), {0, 0.1, 0}));
  sim.run("pair_style peridem/pmb\npair_coeff * * horizon 3 micromodulus 8 unbreakable" +
          at_safety(0.5) + "run 4");
  EXPECT_NEAR(sim.positions()[0][1], 0.1 * 4 * 0.25, 1e-14);
}

TEST(TimeStep, HoldsAndIsTightInAnIntactGrain)
{
  for (const char *correction : {"correction none", "correction surface"})
    for (const char *contact : {"factor 1", "friction 0.5 damping 0.1"}) {
      SCOPED_TRACE(words(correction, contact));
      Simulation sim(trembling(ball(10)));
      sim.run(pair_script("horizon 3.015 youngs 1 unbreakable", contact, correction, "viscous") +
              at_safety(1) + "run 0");
      const double initial = sim.kinetic_energy();
      sim.run("run 500");
      EXPECT_LT(sim.kinetic_energy(), initial);
      EXPECT_THAT(sim.log(), Not(HasSubstr("WARNING")));
      EXPECT_THAT(sim.error_of(at_safety(2.5) + "run 500"), BLOWN_UP);
    }
}

// The highest mode of a face-centred cubic packing has omega^2 = 8 (K + K_t) / m, while K_t is the
// softer. A node in a corner has 2 K_t + K in each direction. Half of the bound is left for damping.
TEST(TimeStep, CountsTheTangentialSpring)
{
  for (double ratio : {0.0, 0.5, 1.0}) {
    const std::string shear = ratio > 0 ? words("friction 0.5 tangential", ratio) : "";
    Simulation loose(block(1, 1, 1)), cornered(block(1, 1, 1));
    loose.run("pair_style peridem/contact\npair_coeff * * stiffness 3 " + shear + at_safety(1) +
              "run 0");
    EXPECT_NEAR(loose.dt(), 2 / std::sqrt(2 * 8 * 3 * (1 + ratio)), 1e-14);
    cornered.run("fix walls all wall/peridem xlo -1 xhi 1 ylo -1 yhi 1 zlo -1 zhi 1 law mirror "
                 "stiffness 3 " +
                 shear + at_safety(1) + "run 0");
    EXPECT_NEAR(cornered.dt(), 2 / std::sqrt(2 * 6 * (1 + 2 * ratio)), 1e-14);
  }
}

// With a radius of 2 spacings, the bound has the nodes of twice its ball or disc around each node, where
// the test above has twelve. That multiplies omega^2 = 16 K / m by their share, and in 2D by 3/2.
TEST(TimeStep, CountsTheNodesWithinAWideContactRadius)
{
  for (bool flat : {false, true}) {
    Simulation sim(block(1, 1, 1), flat ? flat_box() : Box{});
    sim.run("pair_style peridem/contact\npair_coeff * * stiffness 3 radius 2" + at_safety(1) +
            "run 0");
    const double share = flat ? 1.5 * 2 * M_PI * 4 / 12 : 2 * 4 * M_PI / 3 * 8 / 12;
    EXPECT_NEAR(sim.dt(), 2 / std::sqrt(16 * 3 * share), 1e-14);
  }
}

TEST(TimeStep, HoldsAndIsTightInADenselyCrushedSample)
{
  for (const char *contact : {"", "friction 0.5 damping 0.1", "friction 1 damping 1",
                              "friction 1 damping 1 tangential 4"}) {
    SCOPED_TRACE(contact);
    Simulation sim(crush_sample());
    sim.run(crush_script("", contact) + at_safety(1) + "run 0");

    // The container ends up with the volume of the grains themselves.
    const double stroke = 15 - crush_sample().size() / (14.0 * 14.0) - 1;
    sim.run(words("run", int(stroke / (0.01 * sim.dt()))));
    sim.run(words("fix walls all wall/peridem xlo -7.5 xhi 7.5 ylo -7.5 yhi 7.5 zlo -7.5 zhi",
                  sim.wall(6, 4), "\nrun 0"));
    const double before = sim.mechanical_energy();
    sim.run("run 1000");

    // With nothing to damp it, Verlet slowly heats a gas of colliding nodes. That is no instability.
    EXPECT_LT(sim.mechanical_energy(), (*contact ? 1 : 1.5) * before);

    const double held = sim.mechanical_energy();
    const std::string error = sim.error_of(at_safety(2.5) + "run 1000");
    if (error.empty())
      EXPECT_GT(sim.mechanical_energy(), 2 * held);
    else
      EXPECT_THAT(error, BLOWN_UP);
  }
}

TEST(TimeStep, CountsAStiffWall)
{
  for (double safety : {1.0, 2.5}) {
    // Gravity holds the node where the wall is stiffest.
    const double weight = 100 * M_PI * std::pow(4.0 / 3, 3) / 3;
    Simulation sim({{{0, 0, -1.0 / 3}, 1, {0, 0, 1e-3}}});
    sim.run(words("fix walls all wall/peridem zlo 0 radius 1 stiffness 100\nfix weight all gravity",
                  weight, "vector 0 0 -1"));
    const std::string error = sim.error_of(at_safety(safety) + "run 200");
    EXPECT_NEAR(sim.fix_scalar("dt"), 2 / std::sqrt(2 * 100 * M_PI * 32 / 27),
                1e-12);    // half is left for damping
    EXPECT_EQ(error.empty(), safety == 1) << error;
  }
}

TEST(TimeStep, TooLargeAStepIsAWarningAndThenAnErrorBeforeAnyNaN)
{
  for (double safety : {3, 6, 30, 1000})
    for (const char *strength : {"unbreakable", "stretch 0.01"})
      for (const char *checks : {"delay 0", "delay 50"}) {
        SCOPED_TRACE(words(safety, strength, checks));
        Simulation sim(trembling(ball(8)));
        sim.run(pair_script(words("horizon 3.015 youngs 1", strength), "friction 0.5") +
                at_safety(safety) + words("thermo 1\nneigh_modify", checks));
        EXPECT_THAT(sim.error_of("run 300"), BLOWN_UP);
        EXPECT_THAT(sim.log(),
                    AllOf(HasSubstr("above the stable step"), Not(HasSubstr("nan")),
                          Not(HasSubstr("inf "))));
      }
}

TEST(TimeStep, ARunAboveTheBoundThatIsStableGoesOn)
{
  Simulation sim(crush_sample());
  sim.run(crush_script() + at_safety(1.2));
  EXPECT_EQ(sim.error_of("run 600"), "");
}
