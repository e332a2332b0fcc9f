// SPDX-License-Identifier: GPL-2.0-only

#include "samples.h"

using testing::HasSubstr;

namespace {

const std::string LOOSE = "pair_style peridem/contact\npair_coeff * * radius 1 stiffness 3\n";

/// Loose nodes of unit volume. Three are light, and one is heavy.
Sample with_light_nodes()
{
  Sample sample = block(10, 5, 2);
  sample[3].density = 0.01;
  sample[48].density = 0.2;
  sample[77].density = 0.5;
  sample[20].density = 4;
  return sample;
}

/// The test of the tangential spring has the closed form.
double step_for_mass(double mass)
{
  return 2 / std::sqrt(2 * 8 * 3 / mass);
}

}    // namespace

TEST(MassScaling, RaisesOnlyTheLightestNodesToTheNext)
{
  struct Case {
    double share, lightest, added;
  };
  for (const Case &c : {Case{0.005, 0.01, 0}, Case{0.015, 0.2, 0.19}, Case{0.025, 0.5, 0.49 + 0.3},
                        Case{0.5, 1, 0.99 + 0.8 + 0.5}}) {
    Simulation sim(with_light_nodes());
    sim.run(LOOSE + words("fix dt all peridem/timestep 1 mass", c.share) +
            "\ncompute mass all property/atom mass\nrun 0");
    EXPECT_NEAR(sim.dt(), step_for_mass(c.lightest), 1e-12);
    EXPECT_NEAR(sim.value("f_dt[1]"), c.added, 1e-12);
    const std::vector<double> masses = sim.per_atom("mass");
    for (std::size_t k = 0; k < masses.size(); ++k)
      EXPECT_NEAR(masses[k], std::max(with_light_nodes()[k].mass(), c.lightest), 1e-12);
    if (c.share == 0.5) {
      EXPECT_THAT(sim.log(), HasSubstr("3 nodes heavier. It has added 2.29, or 2.27 % of"));
    }
  }
}

// Unequal nodes collide across the ranks' borders, so the ghosts need the new masses at once.
TEST(MassScaling, IsDoneOnceAndActsAsThoseMassesWould)
{
  const std::string material =
      pair_script("horizon 2.5 youngs 1 stretch 0.05", "friction 0.5 damping 0.3") +
      "fix move all nve\ncompute mass all property/atom mass\nfix dt all peridem/timestep 0.8";
  const std::string path = scratch_path("scaled");
  Simulation split(irregular_sample(3));
  split.run(material + " mass 0.2\nrun 0");
  const std::vector<double> masses = split.per_atom("mass");
  const double added = split.value("f_dt[1]");
  ASSERT_GT(added, 0);
  split.run("run 10\nrun 10\nwrite_restart " + path);

  Simulation resumed;
  resumed.restart(path);
  resumed.run(material + " mass 0.2\nrun 30");
  EXPECT_EQ(resumed.per_atom("mass"), masses);
  EXPECT_EQ(resumed.value("f_dt[1]"), added);

  Simulation given(irregular_sample(3)), whole(irregular_sample(3));
  for (std::size_t k = 0; k < masses.size(); ++k) given.set_mass(int(k) + 1, masses[k]);
  given.run(material + "\nrun 50");
  whole.run(material + " mass 0.2\nrun 50");
  EXPECT_EQ(whole.positions(), given.positions());
  EXPECT_EQ(resumed.positions(), given.positions());
}

TEST(MassScaling, OtherStylesSeeTheNewTotal)
{
  Sample sample = with_light_nodes();
  double mass = 0, moment = 0;
  for (TestNode &node : sample) {
    node.x[0] += 10;
    mass += std::max(node.mass(), 1.0);
    moment += std::max(node.mass(), 1.0) * node.x[0];
  }
  Simulation sim(sample);
  sim.run(LOOSE +
          "fix move all nve\nfix dt all peridem/timestep 1 mass 0.5\ncompute centre all com\n"
          "fix keep all recenter INIT INIT INIT\nfix pull all spring tether 2 0 NULL NULL 0\n"
          "thermo_style custom step c_centre[1]\nrun 1");
  EXPECT_NEAR(sim.value("c_centre[1]"), moment / mass, 1e-12);
  EXPECT_NEAR(sim.value("xcm(all,x)"), moment / mass, 1e-12);
  EXPECT_NEAR(sum(sim.forces())[0], -2 * moment / mass, 1e-9);
}

TEST(MassScaling, ARigidBodyMustComeAfterIt)
{
  const std::string scaled = LOOSE + "fix dt all peridem/timestep 1 mass 0.5\n",
                    body = "fix body all rigid single\nthermo_style custom step\nrun 1";
  EXPECT_THAT(Simulation(with_light_nodes()).error_of(scaled + body),
              HasSubstr("Give that fix after a run 0"));
  EXPECT_EQ(Simulation(with_light_nodes()).error_of(scaled + "run 0\n" + body), "");
}
