// SPDX-License-Identifier: GPL-2.0-only

// Positions and velocities of a crush, compared bit for bit.

#include "samples.h"

#include <functional>

namespace {

struct Outcome {
  std::vector<V3> x, v;
  std::vector<double> bonds, energies;
  double wall = 0;

  Outcome() = default;
  explicit Outcome(Simulation &sim, int top_wall = 6) :
      x(sim.positions()), v(sim.velocities()), bonds(sim.bonds()), energies(sim.energies()),
      wall(sim.wall(top_wall, 4))
  {
  }
};

void expect_same(const Outcome &found, const Outcome &wanted)
{
  EXPECT_GT(wanted.bonds.at(1), 1000);
  EXPECT_TRUE(found.x == wanted.x) << relative_error(found.x, wanted.x);
  EXPECT_TRUE(found.v == wanted.v) << relative_error(found.v, wanted.v);
  EXPECT_EQ(found.bonds, wanted.bonds);
  EXPECT_EQ(found.wall, wanted.wall);
  EXPECT_THAT(
      found.energies,
      testing::Pointwise(testing::DoubleNear(1e-11 * wanted.energies[Simulation::WALL_WORK]),
                         wanted.energies));
}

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

bool is_first_rank()
{
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  return rank == 0;
}

/// With two materials and unequal nodes, so that every kind of tile and default is in play.
Sample mixed_sample()
{
  Random random(9);
  Sample sample = crush_sample();
  for (TestNode &node : sample) {
    node.volume = random.between(0.8, 1.2);
    node.type = node.grain > 5 && node.x[2] > 3 ? 2 : 1;
  }
  return sample;
}

const std::string MIXED_SCRIPT = crush_script("correction surface") +
    "pair_coeff 1 1 peridem/pmb horizon 3.015 youngs 1 stretch 0.002\n"
    "pair_coeff 2 2 peridem/pmb horizon 2.5 youngs 1.5 gc 5e-4 profile conic compression 0.1 "
    "weibull 4 3\n";

Outcome crush(MPI_Comm ranks, const std::string &runs, bool mixed = false)
{
  Simulation sim(mixed ? mixed_sample() : crush_sample(), {{-9, -9, -9}, {9, 9, 9}}, ranks);
  sim.run((mixed ? "peridem/cut plane 0 3.5 0 0.1 1 0\n" + MIXED_SCRIPT : crush_script()) + runs);
  return Outcome(sim);
}

Outcome resume(MPI_Comm ranks, const std::string &path, const std::string &runs, bool mixed = false)
{
  Simulation sim(ranks);
  sim.restart(path);
  sim.run((mixed ? MIXED_SCRIPT : crush_script()) + runs);
  return Outcome(sim);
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

TEST(SameAnswer, WithAnySkinSortingOrNewtonSetting)
{
  const Outcome usual = crush(MPI_COMM_WORLD, "run 700");
  expect_same(crush(MPI_COMM_WORLD, "neighbor 0.1 bin\natom_modify sort 7 1.0\nrun 700"), usual);
  expect_same(crush(MPI_COMM_WORLD,
                    "neighbor 1.5 bin\natom_modify sort 0 0\nnewton off on\nthermo 13\nrun 700"),
              usual);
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

TEST(OtherRanks, GiveTheSameBitsInAPeriodicBox)
{
  ASSERT_GE(world_size(), 3);
  const auto periodic = [](MPI_Comm ranks) {
    Sample sample = moving(crush_sample(), {0.01, -0.004, 0});
    for (TestNode &node : sample) node.x = node.x + V3{2, 3, 0};
    Simulation sim(sample, {{-7, -7, -9}, {7, 7, 9}, "p p f"}, ranks);
    sim.run(crush_script().substr(0, crush_script().find("fix")) + R"(
      fix walls all wall/peridem zlo -7.5 zhi 7.5 velocity 0 0 -0.01
      fix move all nve
      fix dt all peridem/timestep 0.8
      run 700)");
    return Outcome(sim, 2);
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
