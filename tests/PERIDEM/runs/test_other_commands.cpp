// SPDX-License-Identifier: GPL-2.0-only

// The package beside LAMMPS's own commands, fixes and pair styles.

#include "crushes.h"

using testing::HasSubstr;
using testing::Not;

namespace {

const std::string SOLID = pair_script("horizon 3.015 youngs 1 unbreakable", "friction 0.5");
const std::string STEP = "fix dt all peridem/timestep 0.8\n";
const std::string NVE = "fix move all nve\n";

std::vector<V3> stretched(const Sample &sample, double factor)
{
  std::vector<V3> x = positions_of(sample);
  for (V3 &each : x) each[0] *= factor;
  return x;
}

Sample of_type(int type, Sample sample)
{
  for (TestNode &node : sample) node.type = type;
  return sample;
}

}    // namespace

TEST(OtherCommands, FixDeformStrainsAtItsRate)
{
  const Sample sample = block(8, 8, 8);
  Simulation sim(sample, {{-4, -4, -4}, {4, 4, 4}, "p p p"});
  sim.run(SOLID + NVE + "fix squeeze all deform 1 z erate -1e-4\n" + STEP + "run 50");
  EXPECT_GT(sim.dt(), 0.01);
  EXPECT_NEAR(1 - sim.value("lz") / 8, 1e-4 * 50 * sim.dt(), 1e-12);
}

TEST(OtherCommands, AGrainAtRestMeetsItsImageWhenTheBoxCloses)
{
  Simulation sim(block(4, 1, 1), {{-3, -3, -3}, {3, 3, 3}, "p p p"});
  sim.run(pair_script("horizon 1.1 youngs 1 unbreakable", "stiffness 2") +
          "timestep 0.1\nfix squeeze all deform 1 x final -1.95 1.95 remap none units box\n" +
          "run 100\nunfix squeeze");

  // The last forces are those of the step before the box was closed.
  EXPECT_NEAR(sim.forces()[0][0], 2 * (4 - (6 - 2.1 * 0.99)), 1e-12);
}

TEST(OtherCommands, FixMoveKeepsItsSpeedOrTheStep)
{
  const Sample sample = block(6, 2, 2);
  Simulation sim(sample);
  sim.run(SOLID + "fix pull all move linear 0.01 0 0 units box\n" + STEP + "run 20");
  const double step = sim.dt();
  const auto expect_travel = [&](int steps) {
    EXPECT_THAT(sim.positions()[0], IsNear(sample[0].x + V3{0.01 * steps * step, 0, 0}, 1e-12));
  };
  EXPECT_GT(step, 0.01);
  expect_travel(20);

  sim.run("fix dt all peridem/timestep 0.9\nrun 10");
  EXPECT_THAT(sim.log(), HasSubstr("because fix pull move would go on with the old one"));
  expect_travel(30);
  EXPECT_THAT(sim.error_of("fix floor all wall/peridem zlo -9 stiffness 1000\nrun 10"),
              HasSubstr("Give that fix after a run 0"));
}

TEST(OtherCommands, RigidBodiesCollideWithGrains)
{
  if (styles != Styles::PLAIN) GTEST_SKIP() << "fix rigid has no /kk style";
  Simulation sim(moving(block(3, 3, 3, {-2.5, 0, 0}), {0.01, 0, 0}) + block(3, 3, 3, {1, 0, 0}, 2));
  sim.run(SOLID + "group hard molecule 1\ngroup soft molecule 2\nfix move soft nve\n" +
          "fix hard hard rigid single\nfix dt all peridem/timestep 0.2\nrun 4000");

  // The masses are equal, so only the soft grain's ringing keeps them from swapping their speeds.
  EXPECT_NEAR(sim.value("vcm(soft,x)") + sim.value("vcm(hard,x)"), 0.01, 1e-12);
  EXPECT_GT(sim.value("vcm(soft,x)"), 0.005);
  EXPECT_NEAR((sim.mechanical_energy() + sim.energies()[Simulation::FRICTION]) / (27 * 1e-4 / 2), 1,
              0.005);
}

TEST(OtherCommands, TheGranStylesKeepTheirShear)
{
  if (styles != Styles::PLAIN) GTEST_SKIP() << "LAMMPS 2021 refuses these styles under KOKKOS";

  // The grain drifts, and its IDs come first, so the two spheres change places in memory.
  Simulation sim(moving(block(2, 2, 2, {-15, 10, 0}), {0.1, 0, 0}) +
                 of_type(2, {{{9, 0, 0}, 2}, {{9, 0, 1.2}, 3}}));
  sim.run(R"(
    atom_modify sort 10 0
    pair_style hybrid/overlay peridem/pmb gran/hooke/history 7 2 0 0 0.5 0
    pair_coeff 1 1 peridem/pmb horizon 3.015 youngs 1 unbreakable
    pair_coeff * 2 gran/hooke/history
    group grain type 1
    group slider id 10
    fix move grain nve
    timestep 0.1
    velocity slider set 1e-3 0 0 units box
    run 100
    velocity slider set 0 0 0 units box
    run 2500)");
  EXPECT_NEAR(sim.forces()[9][0], -2 * 1e-3 * 100 * 0.1, 1e-12);
}

// Three ranks meet where the types do.
TEST(OtherCommands, GhostsByTypeReachAsFarAsMixedBonds)
{
  const Sample sample = block(8, 4, 4, {2.5, 0, 0}) + of_type(2, block(8, 4, 4, {10.5, 0, 0}));
  const auto pull = [&sample](const std::string &mode) {
    Simulation sim(sample, {{-20, -5, -5}, {20, 5, 5}});
    sim.run("pair_style hybrid/overlay peridem/pmb peridem/contact\n"
            "pair_coeff 1 1 peridem/pmb horizon 1.1 youngs 1 unbreakable\n"
            "pair_coeff 2 2 peridem/pmb horizon 5.1 youngs 1 unbreakable\n"
            "pair_coeff * * peridem/contact\n" +
            mode + "\nrun 0");
    sim.set_positions(stretched(sample, 1.001));
    sim.run("run 0");
    return sim.forces();
  };
  if (styles == Styles::PLAIN) {
    const std::vector<V3> forces = pull("neighbor 0.1 multi\ncomm_modify mode multi");
    EXPECT_EQ(forces, pull(""));
    EXPECT_THAT(sum(forces), IsNear(V3(), 1e-14));
  }
  EXPECT_THAT(Simulation(sample).error_of(
                  SOLID + "neighbor 0.1 multi\ncomm_modify mode multi reduce/multi\nrun 0"),
              HasSubstr("comm_modify reduce/multi leaves some out"));
}

TEST(OtherCommands, EachScaledStyleHasItsOwnFactor)
{
  if (styles != Styles::PLAIN) GTEST_SKIP() << "hybrid/scaled has no /kk style";
  const Sample sample = block(3, 3, 3) + block(3, 3, 3, {0, 0, 2.99}, 2);
  const auto forces = [&sample](const std::string &both) {
    Simulation sim(sample);
    sim.run("pair_style " + both + SOLID.substr(SOLID.find('\n')) + "run 0");
    sim.set_positions(stretched(sample, 1.01));
    sim.run("run 0");
    return sim.forces();
  };
  const std::vector<V3> whole = forces("hybrid/overlay peridem/pmb peridem/contact"),
                        contact = forces("hybrid/scaled 0 peridem/pmb 1 peridem/contact");
  std::vector<V3> wanted;
  wanted.reserve(whole.size());
  for (std::size_t i = 0; i < whole.size(); ++i)
    wanted.push_back(2 * (whole[i] - contact[i]) + 0.1 * contact[i]);
  EXPECT_LT(relative_error(forces("hybrid/scaled 0.1 peridem/contact 2 peridem/pmb"), wanted),
            1e-13);
}

TEST(OtherCommands, LateCoefficientsMakeBonds)
{
  Simulation sim(block(2, 2, 2) + of_type(2, block(3, 1, 1, {6, 0, 0}, 2)));
  sim.run(NVE);
  sim.run("pair_style hybrid/overlay peridem/pmb peridem/contact\n"
          "pair_coeff 1 1 peridem/pmb horizon 3.015 youngs 1 unbreakable\n"
          "pair_coeff * * peridem/contact stiffness 1\nrun 0");
  EXPECT_EQ(sim.bonds()[0], 8 * 7 / 2);
  sim.run("pair_coeff 2 2 peridem/pmb horizon 3.015 youngs 1 unbreakable\nrun 0\nrun 0");
  EXPECT_EQ(sim.bonds()[0], 8 * 7 / 2 + 3);
  EXPECT_THAT(sim.log(), Not(HasSubstr("WARNING")));
}

TEST(OtherCommands, ARunWithNoSetUpAfterARestartFileAndANewStepNumber)
{
#ifdef PERIDEM_TEST_GPU
  GTEST_SKIP() << "without a set-up, LAMMPS does not send new velocities to a GPU";
#endif
  const auto speed = [](const std::string &between) {
    Simulation sim(block(3, 3, 3) + block(3, 3, 3, {3, 0, 0}, 2));
    sim.run(SOLID + NVE + STEP + "thermo_style custom step\nrun 50\ngroup second molecule 2\n" +
            "velocity second set -1e-3 0 0 units box\n" + between +
            "\nreset_timestep 0\nrun 200 pre no");
    return sim.velocities()[0][0];
  };
  EXPECT_LT(speed(""), -1e-4);
  EXPECT_EQ(speed("write_restart " + scratch_path("between")), speed(""));
}

TEST(OtherCommands, RerunKeepsTheReference)
{
  Sample sample = block(3, 3, 6);
  for (TestNode &node : sample) node.v = {0.01, 0, 1e-3 * node.x[2]};
  const std::string path = scratch_path("frames.dump"), rerun = SOLID + "timestep 0.1\n";
  Simulation first(sample);
  first.run(rerun + NVE + "dump frames all custom 10 " + path +
            " id x y z\ndump_modify frames format float %.17g\nrun 20");
  const double energy = first.energies()[Simulation::BOND];
  first.run("run 480\nundump frames");
  ASSERT_GT(energy, 1e-6);

  Simulation near(sample);
  near.run(rerun + "rerun " + path + " first 10 last 20 dump x y z");
  EXPECT_NEAR(near.value("pe"), energy, 1e-12 * energy);

  const std::string late = "rerun " + path + " first 500 dump x y z";
  EXPECT_THAT(Simulation(sample).error_of(rerun + late), HasSubstr("put run 0 before rerun"));
  Simulation far(sample);
  far.run(rerun + "run 0\n" + late);
  EXPECT_NEAR(far.value("pe"), first.energies()[Simulation::BOND], 1e-12 * energy);
}

TEST(OtherCommands, AGrainMayLeaveTheBox)
{
  Simulation sim(block(2, 2, 2) + moving(block(4, 2, 2, {17, 0, 0}, 2), {0.05, 0, 0}));
  sim.run(SOLID + NVE + "timestep 0.1\nthermo_modify lost ignore\nrun 1500");
  EXPECT_EQ(sim.bonds()[0], 8 * 7 / 2);
  EXPECT_THAT(sim.log(), HasSubstr("16 nodes, of mass 16, left the sample"));
  EXPECT_THAT(sim.log(), Not(HasSubstr("WARNING")));
}

TEST(OtherCommands, AnAppendedSampleWithTheSameGrainIdsIsNamed)
{
  const std::string warning = "Grain 7 is made of bodies that do not touch";
  for (double apart : {4, 18}) {
    Simulation twins(block(3, 3, 3, {0, 0, -9}, 7) + block(3, 3, 3, {0, 0, apart - 9}, 7));
    twins.run(SOLID + "run 0");
    EXPECT_THAT(twins.log(), HasSubstr(warning));
  }

  Simulation sim(block(4, 3, 3, {}, 7));
  sim.run(SOLID + NVE + "peridem/cut plane 0 0 0 1 0 0\nrun 0");
  EXPECT_THAT(sim.log(), Not(HasSubstr("WARNING")));
  if (sim.version() < 20230101) return;    // it crashes in a second read_data

  // Either LAMMPS offsets the IDs, or the package says that it has not.
  Simulation doubled(block(4, 3, 3, {}, 7));
  doubled.run("read_data " + scratch_path("sample.data") +
              " add append shift 5 0 0 fix grain NULL Molecules\n" + SOLID +
              "compute mol all property/atom mol\nrun 0");
  EXPECT_EQ(doubled.per_atom("mol").back() == 7, doubled.log().find(warning) != std::string::npos);
}

TEST(OtherCommands, ComputesOutliveTheStylesThatTheyRead)
{
  Simulation sim(block(3, 3, 3));
  if (sim.version() < 20230101) GTEST_SKIP() << "it cannot invoke a compute between runs";
  sim.run(SOLID + "fix floor all wall/peridem zlo -1.9\ncompute grain all peridem/grain\n" +
          "thermo_style custom step c_grain[1][2]\nrun 0\nunfix floor");
  EXPECT_EQ(sim.array("grain")[0][1], 1);
  sim.run("pair_style none\n" + SOLID);
  EXPECT_THROW(sim.array("grain"), std::exception);
}

TEST(OtherCommands, TimerFullAddsThePartsToTheLog)
{
  Simulation sim(block(2, 2, 2));
  sim.run("pair_style peridem/pmb\npair_coeff * * horizon 1.5 youngs 1 stretch 0.1\n"
          "fix move all nve\nrun 2");
  EXPECT_THAT(sim.log(), testing::Not(testing::HasSubstr("seconds in bonds")));
  sim.run("timer full\nrun 2");
  EXPECT_THAT(
      sim.log(),
      testing::ContainsRegex("seconds in bonds [0-9][^ ]*, contacts 0, lists [^ ]*, walls 0\n"));
}

TEST(OtherCommands, JobsOfOneRankUnderSlurmGetAWarning)
{
  for (const char *tasks : {"1", "3"}) {
    setenv("SLURM_STEP_NUM_TASKS", tasks, 1);
    Simulation sim(block(1, 1, 1));
    sim.run("pair_style peridem/contact");
    unsetenv("SLURM_STEP_NUM_TASKS");
    EXPECT_EQ(sim.log().find("Slurm has started 3 tasks, but") != std::string::npos,
              std::stoi(tasks) > world_size());
  }
}
