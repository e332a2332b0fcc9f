// SPDX-License-Identifier: GPL-2.0-only

// Positions and velocities of a crush, compared bit for bit.

#include "crushes.h"

#include <functional>

namespace {

/// Does the work on the first few ranks, while the others wait. Rank 0 is always among them.
Outcome on_ranks(int count, const std::function<Outcome(MPI_Comm)> &work)
{
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm some = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, rank < count ? 0 : MPI_UNDEFINED, rank, &some);
  Outcome outcome;
  if (rank < count) {
    outcome = work(some);
    MPI_Comm_free(&some);
  }
  MPI_Barrier(MPI_COMM_WORLD);
  return outcome;
}

}    // namespace

TEST(SameAnswer, InOneRunOrSeveral)
{
  const Outcome whole = crush(MPI_COMM_WORLD, "run 700");
  expect_same(crush(MPI_COMM_WORLD, "run 0\nrun 301\nrun 0\nrun 1\nrun 198 pre no\nrun 200"),
              whole);
  expect_same(crush(MPI_COMM_WORLD,
                    "run 400\n" + crush_script().substr(0, crush_script().find("fix")) + "run 300"),
              whole);
  expect_same(crush(MPI_COMM_WORLD,
                    "variable now equal step\nfix stop all halt 1 v_now == 433 error continue\nrun "
                    "700\nunfix stop\nrun 700 upto"),
              whole);

  expect_same(
      crush(MPI_COMM_WORLD, "run 700 every 150 'write_restart " + scratch_path("unused") + "'"),
      whole);
}

// Balls that stand square meet head on, so many of their springs hold nothing but rounding.
TEST(SameAnswer, WithAPauseWhileShearsAreTiny)
{
  const auto velocities = [](const std::string &runs) {
    Sample sample;
    for (const TestNode &place : block(2, 2, 2))
      sample = sample + ball(6, 6 * place.x, sample.size() + 1);
    Simulation sim(sample);
    sim.run(pair_script("horizon 2.015 youngs 1 stretch 0.01", "friction 0.5 damping 0.1") +
            "fix walls all wall/peridem zlo -6.5 zhi 6.5 velocity 0 0 -0.01\nfix move all nve\n"
            "fix dt all peridem/timestep 0.8\n" +
            runs);
    return sim.velocities();
  };
  EXPECT_EQ(velocities("run 300 post no every 10 NULL"), velocities("run 300"));
}

TEST(SameAnswer, WithAnySkinSortingOrNewtonSetting)
{
  const Outcome usual = crush(MPI_COMM_WORLD, "run 700");
  expect_same(crush(MPI_COMM_WORLD, "neighbor 0.1 bin\natom_modify sort 7 1.0\nrun 700"), usual);
  expect_same(crush(MPI_COMM_WORLD,
                    words("neighbor 1.5 bin\natom_modify sort 0 0\nnewton off",
                          styles == Styles::PORTABLE ? "off" : "on", "\nthermo 13\nrun 700")),
              usual);
}

// With no skin, each step makes the list of contacts from nothing.
TEST(SameAnswer, WhenContactsArePickedFromAnOlderSurvey)
{
  expect_same(large_crush(MPI_COMM_WORLD, "run 80"),
              large_crush(MPI_COMM_WORLD, "neighbor 0 bin\nrun 80"));
}

TEST(SameAnswer, WithoutGhostVelocitiesWhereThatIsAllowed)
{
  const std::string off = "comm_modify vel no\n";
  const auto needs_them = testing::HasSubstr("use comm_modify vel yes");
  Simulation sheared(block(3, 3, 3), {{-9, -9, -9}, {9, 9, 9}, "p p p"});
  if (styles != Styles::PORTABLE)    // which turn them on
    EXPECT_THAT(sheared.error_of(off + pair_script("horizon 3 youngs 1 unbreakable", "") +
                                 "fix strain all deform 1 z scale 0.9 remap v\nrun 1"),
                needs_them);
  const Outcome usual = crush(MPI_COMM_WORLD, "run 700");
  expect_same(crush(MPI_COMM_WORLD, off + "run 400\nrun 300"), usual);
  expect_same(
      crush(MPI_COMM_WORLD, off + "comm_style tiled\nfix even all balance 50 1.0 rcb\nrun 700"),
      usual);
  expect_same(periodic_crush(MPI_COMM_WORLD, off), periodic_crush(MPI_COMM_WORLD));
}

TEST(SameAnswer, AcrossARestart)
{
  for (bool mixed : {false, true}) {
    const std::string during = scratch_path("during"), after = scratch_path("after");
    const Outcome whole = crush(MPI_COMM_WORLD, words("restart 450", during, "\nrun 700"), mixed);
    crush(MPI_COMM_WORLD, "run 377\nwrite_restart " + after, mixed);
    expect_same(resume(MPI_COMM_WORLD, during + ".450", "run 700 upto", mixed), whole);
    expect_same(resume(MPI_COMM_WORLD, after, "run 700 upto", mixed), whole);
  }
}

TEST(SameAnswer, InAMachineWithAnySkinAndAcrossARestart)
{
  const std::string path = scratch_path("machine");
  const Outcome whole = machine_crush(MPI_COMM_WORLD, words("restart 350", path, "\nrun 500"));
  expect_same(
      machine_crush(MPI_COMM_WORLD, "neighbor 0.1 bin\natom_modify sort 7 1.0\nrun 301\nrun 199"),
      whole);
  expect_same(machine_crush(MPI_COMM_WORLD, "run 500 upto", path + ".350"), whole);
}

TEST(SameAnswer, ANewVelocityIsNotOverriddenByTheRememberedOne)
{
  Simulation sim({{{0.9, 0, 0}, 1, {-0.1, 0, 0}}, {{0, 0, 0}, 2}});
  sim.run("pair_style peridem/contact\npair_coeff * * radius 1 stiffness 1 damping 0.5\ntimestep "
          "0.01\nfix move all nve\nrun 3");
  sim.run("velocity all set 0 0 0 units box\nrun 0");
  const std::vector<V3> x = sim.positions();
  EXPECT_NEAR(sim.forces()[0][0], 1 - norm(x[0] - x[1]), 1e-14);
}

TEST(OtherRanks, GiveTheSameBits)
{
  ASSERT_GE(world_size(), 3);
  for (bool mixed : {false, true}) {
    const auto on = [mixed](int count, const std::string &layout) {
      return on_ranks(count, [&](MPI_Comm ranks) {
        return crush(ranks, layout + "\nrun 700", mixed);
      });
    };
    const Outcome one = on(1, "");
    const Outcome others[] = {on(2, ""), on(3, ""),
                              on(3, "comm_style tiled\nfix even all balance 50 1.0 rcb")};
    for (const Outcome &other : others)
      if (is_first_rank()) expect_same(other, one);
  }
}

TEST(OtherRanks, GiveTheSameBitsHoweverAGrainIsSplitIntoTiles)
{
  ASSERT_GE(world_size(), 3);
  const auto large = [](MPI_Comm ranks) {
    return large_crush(ranks, "run 80");
  };
  const Outcome one = on_ranks(1, large), three = on_ranks(3, large);
  if (is_first_rank()) expect_same(three, one);
}

TEST(OtherRanks, GiveTheSameBitsWithAnAdaptingStepAndScaledMasses)
{
  ASSERT_GE(world_size(), 3);
  const std::function<Outcome(MPI_Comm)> crushes[] = {
      [](MPI_Comm ranks) {
        return crush(ranks, "fix dt all peridem/timestep 0.8 adapt 20 mass 0.1\nrun 600", true);
      },
      [](MPI_Comm ranks) {
        return periodic_crush(ranks, "", ADAPTING);
      }};
  for (const auto &work : crushes) {
    const Outcome one = on_ranks(1, work), three = on_ranks(3, work);
    if (is_first_rank()) expect_same(three, one);
  }
}

TEST(OtherRanks, GiveTheSameBitsWithServos)
{
  ASSERT_GE(world_size(), 3);
  const Outcome one = on_ranks(1, servo_crush), three = on_ranks(3, servo_crush);
  if (is_first_rank()) expect_same(three, one);
}

TEST(OtherRanks, GiveTheSameBitsInAMachine)
{
  ASSERT_GE(world_size(), 3);
  const auto machine = [](MPI_Comm ranks) {
    return machine_crush(ranks, "run 500");
  };
  const Outcome one = on_ranks(1, machine), three = on_ranks(3, machine);
  if (is_first_rank()) expect_same(three, one);
}

TEST(OtherRanks, GiveTheSameBitsInAPeriodicBox)
{
  ASSERT_GE(world_size(), 3);
  const auto periodic = [](MPI_Comm ranks) {
    return periodic_crush(ranks);
  };
  const Outcome one = on_ranks(1, periodic), two = on_ranks(2, periodic),
                three = on_ranks(3, periodic);
  if (!is_first_rank()) return;
  expect_same(two, one);
  expect_same(three, one);
}

TEST(OtherRanks, ContinueARestartFile)
{
  ASSERT_GE(world_size(), 3);
  const Outcome whole = on_ranks(1, [](MPI_Comm ranks) {
    return crush(ranks, "run 700", true);
  });
  struct Case {
    int writers, readers;
    const char *name;
  };
  for (const Case &c : {Case{3, 1, "single"}, Case{1, 2, "single"}, Case{2, 3, "pieces.%"}}) {
    on_ranks(c.writers, [&c](MPI_Comm ranks) {
      return crush(ranks, "run 377\nwrite_restart " + scratch_path(c.name), true);
    });
    const Outcome resumed = on_ranks(c.readers, [&c](MPI_Comm ranks) {
      return resume(ranks, scratch_path(c.name), "run 700 upto", true);
    });
    if (is_first_rank()) expect_same(resumed, whole);
  }
}

TEST(OtherRanks, GiveTheSameBitsInACellAndWithCouples)
{
  const std::function<Outcome(MPI_Comm)> crushes[] = {
      [](MPI_Comm ranks) {
        return cell_crush(ranks, "run 1100");
      },
      [](MPI_Comm ranks) {
        return cell_crush(ranks,
                          "comm_modify vel " +
                              std::string(styles == Styles::PORTABLE ? "yes" : "no") +
                              "\ncomm_style tiled\nfix even all balance 100 0.5 rcb\nrun 700");
      },
      [](MPI_Comm ranks) {
        return crush(ranks, COUPLED + "run 500");
      }};
  for (const auto &work : crushes) {
    const Outcome alone = on_ranks(1, work), together = work(MPI_COMM_WORLD);
    if (is_first_rank()) expect_same(together, alone);
  }
}
