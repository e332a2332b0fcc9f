// SPDX-License-Identifier: GPL-2.0-only

// Fix nve/peridem against LAMMPS's fix nve, bit for bit.

#include "crushes.h"

namespace {

const std::string OWN = "unfix move\nfix move all nve/peridem\n";

}    // namespace

TEST(Integrator, MovesAsFixNveDoes)
{
  for (bool mixed : {false, true})
    for (const std::string &step : {std::string(), ADAPTING})
      expect_same(crush(MPI_COMM_WORLD, step + OWN + "run 700", mixed),
                  crush(MPI_COMM_WORLD, step + "run 700", mixed));
}

TEST(Integrator, LeavesWholeStepsWhereverARunEnds)
{
  const Outcome whole = crush(MPI_COMM_WORLD, "run 700");
  const std::string path = scratch_path("own");
  expect_same(crush(MPI_COMM_WORLD, OWN + words("restart 451", path) + R"(
                      run 301
                      run 50 pre no post no
                      variable now equal step
                      fix stop all halt 7 v_now > 433 error continue
                      run 700
                      unfix stop
                      run 700 upto)"),
              whole);
  expect_same(resume(MPI_COMM_WORLD, path + ".451", OWN + "run 700 upto"), whole);

  // The timer ends a run between two steps, with no warning to the fixes.
  const std::string pressed =
      "run 700\nfix walls all wall/peridem xlo -7.5 xhi 7.5 ylo -7.5 yhi 7.5 zlo -7.5 zhi 5.5\n";
  Simulation sim(crush_sample(), {{-9, -9, -9}, {9, 9, 9}});
  sim.run(crush_script() + OWN + pressed +
          "timer timeout 1 every 3\nrun 1000000\ntimer timeout off");
  const long reached = sim.step();
  sim.run("run 5");
  expect_same(Outcome(sim), crush(MPI_COMM_WORLD, pressed + words("run", reached + 5, "upto")));
}

TEST(Integrator, ShowsWholeStepsToAllThatLook)
{
  std::vector<std::string> seen[2];
  for (int own = 0; own < 2; ++own) {
    const std::string folder = scratch_path(own ? "own" : "usual");
    crush(MPI_COMM_WORLD,
          (own ? OWN : "") + words("shell mkdir", folder) + "\ncompute speed all reduce max vz" +
              words("\nfix watch all ave/time 7 1 7 c_speed file", folder + "/speed") +
              words("\nfix history all peridem/history 11 folder", folder) +
              words("\ndump nodes all custom 130", folder + "/nodes", "id vx vy vz") +
              "\ndump_modify nodes sort id\nrun 400");
    MPI_Barrier(MPI_COMM_WORLD);
    for (const char *name : {"/speed", "/history.csv", "/nodes"})
      seen[own].push_back(read_file(folder + name));
  }
  for (std::size_t k = 0; k < seen[0].size(); ++k) {
    EXPECT_GT(seen[0][k].size(), 500U);
    EXPECT_TRUE(seen[0][k] == seen[1][k]) << k;
  }
}

TEST(Integrator, TakesNoKeyword)
{
  if (styles != Styles::PLAIN) GTEST_SKIP() << "LAMMPS's own style stands in, and ignores them";
  EXPECT_THAT(Simulation(block(1, 1, 1)).error_of("fix move all nve/peridem 1"),
              testing::HasSubstr("unexpected '1'"));
}

TEST(Integrator, MovesOnlyItsGroup)
{
  const std::string some = "unfix move\ngroup some id 1:500\nfix move some nve";
  const std::string rest = "\ngroup rest id 600:10000\nfix others rest nve\nrun 700";
  expect_same(crush(MPI_COMM_WORLD, some + "/peridem" + rest), crush(MPI_COMM_WORLD, some + rest));
}
