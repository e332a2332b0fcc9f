// SPDX-License-Identifier: GPL-2.0-only

// The keywords adapt and until of fix peridem/timestep.

#include "crushes.h"

using testing::HasSubstr;
using testing::Not;

namespace {

/// A spring's matrix is k n n^T along it, and k_t across.
struct Link {
  int i, j;
  V3 normal;
  double along, across;
};

/// Of unit masses, by power iteration.
double highest_frequency(const std::vector<Link> &links, std::size_t nodes)
{
  Random random(1);
  std::vector<V3> mode(nodes);
  for (V3 &u : mode) u = random.vector(1);
  double size = 0;
  for (int round = 0; round < 400; ++round) {
    std::vector<V3> next(nodes);
    for (const Link &link : links) {
      const V3 u = mode[link.i] - mode[link.j];
      const V3 force =
          link.across * u + (link.along - link.across) * dot(u, link.normal) * link.normal;
      next[link.i] = next[link.i] + force;
      next[link.j] = next[link.j] - force;
    }
    size = 0;
    for (const V3 &u : next) size += dot(u, u);
    size = std::sqrt(size);
    for (std::size_t k = 0; k < nodes; ++k) mode[k] = (1 / size) * next[k];
  }
  return std::sqrt(size);
}

/// Cubes of eight nodes, turned at random and so close that they overlap.
Sample crowd(unsigned seed)
{
  Random random(seed);
  Sample sample;
  for (const TestNode &place : block(4, 4, 4))
    sample = sample +
        turned(block(2, 2, 2, 2.05 * place.x, 1 + int(sample.size())), random.direction(),
               random.between(0, 3));
  return sample;
}

}    // namespace

TEST(AdaptingStep, IsVerletsLimitForADampedNodeOnAWall)
{
  for (double zeta : {0.0, 0.1, 2.0}) {
    Simulation sim(block(1, 1, 1, {0, 0, 0.4}));
    sim.run(words("fix walls all wall/peridem zlo 0 law mirror radius 1 stiffness 3 damping", zeta,
                  "\nfix dt all peridem/timestep 0.5 adapt 1\nrun 1"));

    // The strong dashpot is capped at m / dt.
    const double omega = std::sqrt(2 * 3);
    EXPECT_NEAR(sim.fix_scalar("dt"),
                zeta < 1 ? 2 / omega * (std::hypot(1, zeta) - zeta) : std::sqrt(2) / omega, 1e-12);
    EXPECT_EQ(sim.dt(), 0.5 * sim.fix_scalar("dt"));
  }
}

// Each of two bonded nodes leans on two walls, of stiffness 6 each. They swing against each other with
// omega^2 = 2 * 8 + 2 * 6.
TEST(AdaptingStep, IsVerletsLimitForABondBetweenWalls)
{
  Simulation sim(block(2, 1, 1));
  sim.run("pair_style peridem/pmb\npair_coeff * * horizon 3 micromodulus 8 unbreakable");
  for (const char *id : {"walls", "more"})
    sim.run(words("fix", id, "all wall/peridem xlo -0.9 xhi 0.9 law mirror radius 1 stiffness 3"));
  sim.run("fix dt all peridem/timestep 0.5 adapt 1\nrun 1");
  EXPECT_NEAR(sim.fix_scalar("dt"), 2 / std::sqrt(28), 1e-12);
}

// Nothing moves the nodes. Every pair within a cube is bonded, and c / xi is a bond's stiffness.
TEST(AdaptingStep, IsJustBelowTheLimitOfTheHighestMode)
{
  for (double stiffness : {1.0, 10.0})
    for (double ratio : {0.5, 2.0}) {
      const Sample sample = crowd(unsigned(stiffness + 2 * ratio));
      std::vector<Link> links;
      for (int i = 0; i < int(sample.size()); ++i)
        for (int j = 0; j < i; ++j) {
          const V3 offset = sample[i].x - sample[j].x;
          const double r = norm(offset);
          if (sample[i].grain == sample[j].grain)
            links.push_back({i, j, (1 / r) * offset, 2 / r, 0});
          else if (r < 1)
            links.push_back({i, j, (1 / r) * offset, stiffness, ratio * stiffness});
        }
      Simulation sim(sample);
      sim.run(
          pair_script("horizon 2 micromodulus 2 unbreakable",
                      words("radius 1 stiffness", stiffness, "friction 1e-9 tangential", ratio)) +
          "fix dt all peridem/timestep 1 adapt 1\nrun 0");
      const double rubble = sim.dt();
      sim.run("run 1");
      const double limit = 2 / highest_frequency(links, sample.size());
      SCOPED_TRACE(words(stiffness, ratio));
      EXPECT_LE(sim.dt(), limit);
      EXPECT_GT(sim.dt(), limit / std::sqrt(2));    // a bound from each node alone gives away 2
      EXPECT_GT(sim.dt(), 1.3 * rubble);
    }
}

TEST(AdaptingStep, FallsAtOnceAndRisesSlowly)
{
  Sample sample = block(5, 5, 5);
  std::vector<V3> apart;
  for (TestNode &node : sample) {
    apart.push_back(3 * node.x);
    node.grain = int(apart.size());
  }
  Simulation sim(sample);
  sim.set_positions(apart);
  sim.run("pair_style peridem/contact\npair_coeff * * radius 1.5 stiffness 1\n"
          "fix dt all peridem/timestep 1 adapt 5\nrun 5");
  EXPECT_NEAR(sim.dt(), 2 / std::sqrt(2 * 2), 1e-12);    // one contact, with half left for damping
  sim.set_positions(positions_of(sample));
  sim.run("run 5");
  const double crowded = sim.dt();
  EXPECT_LT(crowded, 2 / std::sqrt(8));    // the lattice's highest mode, with 18 neighbors
  sim.set_positions(apart);
  sim.run("run 14");
  EXPECT_NEAR(sim.dt(), 1.02 * 1.02 * crowded, 1e-12);
}

TEST(AdaptingStep, HoldsFromIntactGrainsToDenseRubble)
{
  for (const char *stick : {"spring", "viscous"})
    for (const char *contact : {"friction 0.5 damping 0.1", "friction 1 damping 1 tangential 4"}) {
      SCOPED_TRACE(words(stick, contact));

      // The container ends up with the volume of the grains themselves.
      const double duration = (15 - crush_sample().size() / (14.0 * 14.0) - 1) / 0.01;
      Simulation sim(crush_sample());
      sim.run(crush_script("", contact) +
              pair_script("horizon 3.015 youngs 1 stretch 0.01", contact, "", stick) +
              words("fix dt all peridem/timestep 1 adapt 100 until", duration, "\nrun 0"));
      const double constant_steps = duration / sim.dt();
      sim.run("run 100000");
      EXPECT_LT(sim.step(), constant_steps);
      const std::vector<double> e = sim.energies();
      EXPECT_NEAR(sim.mechanical_energy() + e[Simulation::FRACTURE] + e[Simulation::FRICTION] +
                      e[Simulation::DAMPING],
                  e[Simulation::WALL_WORK], 0.02 * e[Simulation::WALL_WORK]);

      sim.run(words("fix walls all wall/peridem xlo -7.5 xhi 7.5 ylo -7.5 yhi 7.5 zlo -7.5 zhi",
                    sim.wall(6, 4), "\nfix dt all peridem/timestep 1 adapt 100\nrun 0"));
      const double before = sim.mechanical_energy();
      sim.run("run 1000");
      EXPECT_LT(sim.mechanical_energy(), before);
      EXPECT_THAT(sim.log(), Not(HasSubstr("WARNING")));
    }
}

// Step 400 has a renewal, so its forces saw another time step than the next run starts with.
TEST(AdaptingStep, GivesTheSameBitsInSeveralRunsAndAcrossARestart)
{
  for (bool mixed : {false, true}) {
    const std::string start = ADAPTING + "pair_coeff * * peridem/contact friction 0.5 damping 3\n";
    const std::string during = scratch_path("during"), after = scratch_path("after");
    const Outcome whole =
        crush(MPI_COMM_WORLD, start + words("restart 400", during, "\nrun 600"), mixed);
    expect_same(
        crush(MPI_COMM_WORLD,
              words(start, "neighbor 0.1 bin\nrun 0\nrun 7\nrun 333\nrun 0\nrun 37\nwrite_restart",
                    after, "\nrun 23\nrun 200 pre no"),
              mixed),
        whole);
    for (const std::string &path : {during + ".400", after})
      expect_same(resume(MPI_COMM_WORLD, path, start + "run 600 upto", mixed), whole);
  }
}

TEST(AdaptingStep, StartsAgainFromRubblesWhenTheCoefficientsChange)
{
  const std::string stiffer = "pair_coeff * * peridem/contact factor 60\nrun 0";
  Simulation sim(crush_sample()), fresh(crush_sample());
  sim.run(crush_script() + ADAPTING + "run 50\n" + stiffer);
  fresh.run(crush_script() + stiffer);
  EXPECT_EQ(sim.dt(), fresh.dt());
}

TEST(AdaptingStep, UntilEndsARunOnTimeWithAllItsOutput)
{
  for (const char *adapt : {"", "adapt 20"}) {
    const std::string dump = scratch_path("last.dump");
    Simulation sim(crush_sample());
    sim.run(crush_script() + words("fix dt all peridem/timestep 0.8 until 50", adapt) + R"(
      compute each all pe/atom
      thermo_style custom step pe
      thermo_modify format line "at-%d %g"
      thermo 10000)" +
            words("\ndump last all custom 10000", dump, "id c_each\nrun 10000"));
    const long steps = sim.step();
    EXPECT_GE(sim.value("time"), 50);
    EXPECT_LT(sim.value("time"), 50 + 1.05 * sim.dt());
    EXPECT_NEAR(sim.wall(6, 4), 7.5 - 0.01 * sim.value("time"), 1e-12);
    EXPECT_THAT(sim.log(), HasSubstr("at-" + std::to_string(steps) + " "));
    sim.run("run 0\nundump last\nfix dt all peridem/timestep 0.8\nrun 10");
    MPI_Barrier(MPI_COMM_WORLD);
    EXPECT_THAT(read_file(dump), HasSubstr("TIMESTEP\n" + std::to_string(steps) + "\n"));
    EXPECT_EQ(sim.step(), steps + 10);
  }
}
