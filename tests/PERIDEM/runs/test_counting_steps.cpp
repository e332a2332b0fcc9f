// SPDX-License-Identifier: GPL-2.0-only

// What counts steps in LAMMPS, beside the keywords adapt and until of fix peridem/timestep.

#include "samples.h"

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

namespace {

/// Two bonded nodes then have steps of 0.1.
const std::string STEP =
    "pair_style peridem/pmb\npair_coeff * * horizon 3 micromodulus 8 unbreakable\n"
    "fix dt all peridem/timestep 0.2 ";

std::string error_of(const std::string &script)
{
  return Simulation(block(2, 1, 1)).error_of(script);
}

}    // namespace

TEST(CountingSteps, UntilHoldsOverSeveralRuns)
{
  for (const char *further : {"run 1", "run 1 pre no"}) {
    Simulation sim(block(2, 1, 1));
    sim.run(STEP + "until 3\nrun 10\nrun 19\nrun 100");
    EXPECT_EQ(sim.step(), 30);
    EXPECT_THAT(sim.error_of(further), HasSubstr("the keyword until has ended it at 3:"));
  }
}

TEST(CountingSteps, UntilEndsARunInParts)
{
  for (const char *parts : {"every 7 NULL", "pre no post no every 7 NULL", "every 10 NULL",
                            "pre no every 7 'variable unused equal 1'"}) {
    Simulation sim(block(2, 1, 1));
    sim.run(STEP + "until 3\nrun 100 " + parts);
    EXPECT_EQ(sim.step(), 30) << parts;
    sim.run("fix dt all peridem/timestep 0.2 until 4\nrun 100\nunfix dt\nrun 5");
    EXPECT_EQ(sim.step(), 45) << parts;
  }
}

TEST(CountingSteps, RampsEndWhereUntilDoes)
{
  const std::string lid =
      "variable lid equal ramp(9,5)\nfix walls all wall/peridem zhi v_lid stiffness 1e-9\n";
  for (const std::string run : {"run 1000", "run 20", "run 60 start 0 stop 120"}) {
    Simulation sim(block(2, 1, 1));
    sim.run(words(STEP, "until 2.95\n", lid, run));
    const double share = run.find("stop") == std::string::npos ? 1 : sim.step() / 120.0;
    EXPECT_NEAR(sim.wall(1, 4), 9 - 4 * share, 1e-12) << run;
  }

  Simulation sim(block(2, 1, 1), {{-9, -9, -9}, {9, 9, 9}, "p p p"});
  sim.run(STEP + "until 3\nfix box all deform 1 z scale 0.5 y vel -1 units box\nrun 100");
  EXPECT_NEAR(sim.value("lz"), 9, 1e-12);
  EXPECT_NEAR(sim.value("ly"), 15, 1e-12);
}

TEST(CountingSteps, AdaptRefusesThemWithTheCure)
{
  const std::pair<const char *, const char *> cases[] = {
      {"variable z equal 9+vdisplace(0,-1)", "X+V*(time-START)"},
      {"variable z equal swiggle(9,1,5)", "X+A*sin("},
      {"variable z atom x*cwiggle(9,1,5)", "X+A*(1-cos("},
      {"variable z equal ramp(9,5)", "(time-START)/DURATION"},
      {"variable z equal '9 - (step - 5) * dt'", "write time instead"},
      {"variable z equal dt*elapsed", "write time instead"},
      {"fix z all wall/gran hooke 1 1 0 0 0 0 zplane -9 9 wiggle z 1 5", "use fix wall/peridem"}};
  for (const auto &[line, cure] : cases) {
    EXPECT_THAT(error_of(STEP + words("adapt 5 until 3\n", line, "\nrun 100")),
                AllOf(HasSubstr(" z "), HasSubstr("cannot follow"), HasSubstr(cure)));
    EXPECT_EQ(error_of(STEP + words("until 3\n", line, "\nrun 100")), "") << line;
  }
  for (const char *line :
       {"variable z equal 9-time", "variable z equal step+ceil(3/dt)", "variable z equal ramp(9,5)",
        "fix z all wall/gran hooke 1 1 0 0 0 0 zplane -9 9 shear x 1"})
    EXPECT_EQ(error_of(STEP + words("adapt 5\n", line, "\nrun 10")), "") << line;
}

// Stiffer bonds halve the step. What has counted steps until then would leap back to half its time.
TEST(CountingSteps, TheStepStaysOnceTheyHaveCounted)
{
  const std::string stiffer = "pair_coeff * * horizon 3 micromodulus 32 unbreakable\n";
  const std::pair<const char *, const char *> cases[] = {
      {"variable z equal vdisplace(9,-1)", "run 10 start 0 stop 20"},
      {"fix z all wall/gran hooke 1 1 0 0 0 0 zplane -9 9 wiggle z 1 5", "run 10"}};
  for (const auto &[line, run] : cases) {
    Simulation sim(block(2, 1, 1));
    sim.run(STEP + words("\n", line, "\nrun 10"));
    EXPECT_THAT(sim.log(), Not(HasSubstr("cannot change the time step")));
    sim.run(stiffer + run);
    EXPECT_NEAR(sim.dt(), 0.1, 1e-12);
    EXPECT_THAT(sim.log(), HasSubstr("cannot change the time step from 0.1 to 0.05"));
  }
}
