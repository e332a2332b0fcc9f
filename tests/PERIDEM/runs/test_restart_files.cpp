// SPDX-License-Identifier: GPL-2.0-only

#include "lmptype.h"
#include "samples.h"

using testing::ElementsAre;
using testing::HasSubstr;

namespace {

const std::string SAVED = PERIDEM_TEST_DATA "/restart-v1";
const std::string STYLES = read_file(PERIDEM_TEST_DATA "/in.styles");

// LAMMPS refuses a restart file of other integer sizes.
#define SKIP_WITH_OTHER_SIZES()                 \
  if (sizeof(LAMMPS_NS::tagint) != sizeof(int)) \
  GTEST_SKIP() << "the stored files are from a smallbig LAMMPS"

/// Where the version of a fix's global record is: after its style's name and two lengths.
std::size_t version_byte(const std::string &bytes, const std::string &style)
{
  return bytes.find(style + '\0') + style.size() + 1 + 2 * sizeof(int);
}

/// Each version's file is of the same run.
void expect_whole(const std::string &file)
{
  Simulation sim;
  sim.restart(file);
  sim.run(STYLES + "region lower block 0 4 0 3 0 3 units box\nrun 0");

  // What the run that wrote it printed, and the one bond that its waiting cuts remove.
  EXPECT_THAT(sim.bonds(), ElementsAre(488 - 1, 164, 82 + 1));
  const std::vector<double> energies = sim.energies();
  const std::vector<double> printed{0.137314516667367, 0.0120531317724746, 0.0127703423862226,
                                    0.0356362345103298, 0.39500327140402};
  EXPECT_THAT(std::vector<double>(energies.begin() + Simulation::WALL, energies.end()),
              testing::Pointwise(testing::DoubleNear(1e-13), printed));
  EXPECT_NEAR(sim.wall(2, 4), 5.63627818852567, 1e-13);

  const std::string dump = read_file(SAVED + ".dump");
  std::istringstream lines(dump.substr(dump.find("fz\n") + 3));
  const std::vector<V3> x = sim.positions(), forces = sim.forces();
  const std::vector<double> damage = sim.damage();
  ASSERT_EQ(x.size(), 72);
  for (std::size_t k = 0; k < x.size(); ++k) {
    double id = 0, saved_damage = 0;
    V3 saved_x, saved_force;
    lines >> id >> saved_damage >> saved_x[0] >> saved_x[1] >> saved_x[2] >> saved_force[0] >>
        saved_force[1] >> saved_force[2];
    ASSERT_EQ(id, k + 1);
    EXPECT_NEAR(std::remainder(x[k][0] - saved_x[0], 9), 0, 1e-14);
    if (id == 5 || id == 9) continue;
    EXPECT_EQ(damage[k], saved_damage);
    EXPECT_THAT(forces[k], IsNear(saved_force, 1e-12)) << "node " << id;
  }
  EXPECT_EQ(sim.error_of("run 20"), "");
}

}    // namespace

TEST(RestartFiles, Version1OpensWhole)
{
  SKIP_WITH_OTHER_SIZES();
  expect_whole(SAVED);
}

TEST(RestartFiles, Version2OpensWhole)
{
  SKIP_WITH_OTHER_SIZES();
  const std::string file = PERIDEM_TEST_DATA "/restart-v2", bytes = read_file(file);
  ASSERT_EQ(bytes.at(version_byte(bytes, "PERIDEM/STATE")), 2);
  expect_whole(file);
}

TEST(RestartFiles, TheTimeSurvivesAChangeOfTheStep)
{
  const std::string styles_line =
      "pair_style peridem/pmb\npair_coeff * * horizon 2 youngs 1 unbreakable\n";
  Simulation first(block(2, 2, 2));
  first.run(styles_line + "timestep 0.25\nrun 4\ntimestep 0.125\nrun 4\nwrite_restart " +
            scratch_path("timed"));
  Simulation second;
  second.restart(scratch_path("timed"));
  second.run(styles_line + "run 2\nprint \"the time is $(time)\"");
  EXPECT_THAT(second.log(), HasSubstr("the time is 1.75\n"));

  if (second.version() < 20230101) return;    // reset_timestep may lack the keyword time
  Simulation reset;
  reset.restart(scratch_path("timed"));
  reset.run("reset_timestep 8 time 40\n" + styles_line + "run 2\nprint \"the time is $(time)\"");
  EXPECT_THAT(reset.log(), HasSubstr("the time is 40.25\n"));
}

TEST(RestartFiles, ANewerFormatIsRefused)
{
  SKIP_WITH_OTHER_SIZES();
  for (const char *style : {"PERIDEM/STATE", "wall/peridem"}) {
    std::string bytes = read_file(SAVED);
    ASSERT_EQ(bytes.at(version_byte(bytes, style)), 1);
    bytes[version_byte(bytes, style)] = 99;
    Simulation sim;
    sim.restart(write_file("newer", bytes));
    EXPECT_THAT(sim.error_of(STYLES), HasSubstr("format version 99, which is newer"));
  }
}

TEST(RestartFiles, AtomsMustNotChangeBeforeThePairStyleClaimsItsData)
{
  SKIP_WITH_OTHER_SIZES();
  Simulation sim;
  sim.restart(SAVED);
  EXPECT_THAT(sim.error_of("group one id 1\ndelete_atoms group one\n" + STYLES),
              HasSubstr("give pair_style straight after read_restart"));
}

TEST(RestartFiles, GrainsComeBackWithoutTheirFixProperty)
{
  SKIP_WITH_OTHER_SIZES();
  Simulation sim;
  sim.run("read_restart " + SAVED +
          "\nfix other all property/atom mol\nneighbor 0.4 bin\ncomm_modify vel yes\n" + STYLES);
  sim.run("region lower block 0 4 0 3 0 3 units box\ncompute grain all property/atom mol\nrun 0");
  EXPECT_EQ(sim.per_atom("grain").front(), 5);
  EXPECT_EQ(sim.per_atom("grain").back(), 300);
}

TEST(RestartFiles, OtherWallsStartAfreshWithAWarning)
{
  SKIP_WITH_OTHER_SIZES();
  Simulation sim;
  sim.restart(SAVED);
  sim.run("fix walls all wall/peridem zlo -0.5 zhi 5.7 velocity 0 0 0.05");
  EXPECT_EQ(sim.wall(2, 4), 5.7);
  EXPECT_THAT(sim.log(), HasSubstr("The file has zlo at -0.5, zhi at 5.636"));
}
