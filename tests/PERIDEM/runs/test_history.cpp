// SPDX-License-Identifier: GPL-2.0-only

// The tangential spring on single contacts, and what its memory has to survive.

#include "crushes.h"

#include "fix.h"
#include "lammps.h"
#include "modify.h"

#include <map>

using testing::HasSubstr;

namespace {

constexpr double KN = 11, RC = 1.3, MU = 0.4, DT = 0.01;
const std::string CONTACT =
    words("timestep", DT, "\npair_style peridem/contact\npair_coeff * * radius", RC, "stiffness",
          KN, "friction", MU);

/// Nothing integrates, so the nodes stay in place and the velocity alone loads the contact.
void slip(Simulation &sim, const V3 &velocity, int steps)
{
  sim.run(words("velocity slider set", velocity, "units box\nrun", steps));
}

/// Two plates, one on the other, whose contacts are all loaded and no two alike.
Sample plates(bool upper_first)
{
  Random random(6);
  Sample upper = block(12, 3, 1, {0, 0, 0.5}, 1), lower = block(12, 3, 1, {0.2, 0.1, -0.5}, 2);
  for (TestNode &node : upper) node.v = random.vector(0.05);
  for (TestNode &node : lower) node.v = random.vector(0.05);
  return upper_first ? upper + lower : lower + upper;
}

const std::string LOAD_PLATES = CONTACT + "\nfix walls all wall/peridem zlo -1.2\nrun 20\n" +
    "velocity all set 0 0 0 units box\nrun 0\n";

/// By the nodes' positions, whatever their IDs.
std::map<V3, V3> forces_by_place(const Simulation &sim)
{
  std::map<V3, V3> found;
  const std::vector<V3> x = sim.positions(), f = sim.forces();
  for (std::size_t k = 0; k < x.size(); ++k) found[x[k]] = f[k];
  return found;
}

}    // namespace

TEST(History, TheSpringLoadsSlipsUnloadsAndForgets)
{
  for (const std::string partner : {"node", "cap", "mirror"})
    for (double ratio : {0.5, 2.0}) {
      SCOPED_TRACE(words(partner, ratio));
      const double d = partner == "mirror" ? 0.5 : 1;
      const double stiffness = partner == "cap" ? KN * M_PI * 0.09 * (RC + d) : KN / d;
      const double load = partner == "cap" ? KN * M_PI * 0.027 * (5 * RC + 3 * d) / 12 : KN * 0.3;
      const double shear = ratio * stiffness, limit = MU * load, speed = limit / shear / (20 * DT);

      const V3 far{0, 0, partner == "node" ? 0.0 : 9.0};
      Simulation sim({{{0, 0, d}, 1}, {far, 2}});
      sim.run(CONTACT + (ratio == 0.5 ? "" : words("tangential", ratio)) + "\ngroup slider id 1");
      if (partner != "node") sim.run("fix walls all wall/peridem zlo 0 law " + partner);
      const auto expect = [&](const V3 &tangential, double slipped) {
        EXPECT_THAT(sim.forces()[0], IsNear(V3{0, 0, load} + tangential, 1e-12 * load));
        EXPECT_NEAR(sim.energies()[Simulation::FRICTION], limit * slipped, 1e-12);
      };
      const int store = partner == "node" ? Simulation::CONTACT : Simulation::WALL;
      sim.run("run 0");
      const double normal_energy = sim.energies()[store];

      slip(sim, {speed, 0, 0}, 10);
      expect({-limit / 2, 0, 0}, 0);
      EXPECT_NEAR(sim.energies()[store] - normal_energy, limit * limit / 8 / shear, 1e-12);
      slip(sim, {0, 0, 0}, 100);
      expect({-limit / 2, 0, 0}, 0);
      slip(sim, {speed, 0, 0}, 25);
      expect({-limit, 0, 0}, 15 * speed * DT);
      slip(sim, {-speed, speed, 0}, 5);
      expect({-0.75 * limit, -0.25 * limit, 0}, 15 * speed * DT);

      sim.run("displace_atoms slider move 0 0 2 units box\nrun 0");
      sim.run("displace_atoms slider move 0 0 -2 units box\nrun 0");
      expect({}, 15 * speed * DT);
    }
}

TEST(History, TheSpringTurnsWithTheContactAndKeepsItsSize)
{
  Simulation sim({{{1, 0, 0}, 1}, {{}, 2}});
  sim.run(CONTACT + "\ngroup slider id 1");
  slip(sim, {0, 0.03, 0.04}, 10);
  const double size = 0.5 * KN * 0.05 * 10 * DT;
  slip(sim, {}, 0);

  // About the axis across the spring, and so in the plane of the spring and the normal
  const V3 along{0, 0.6, 0.8}, normal{1, 0, 0};
  const double c = std::cos(0.7), s = std::sin(0.7);
  sim.set_positions({c * normal + s * along, {}});
  sim.run("run 1");
  EXPECT_THAT(sim.forces()[0],
              IsNear(KN * 0.3 * (c * normal + s * along) - size * (c * along - s * normal), 1e-13));
}

TEST(History, TheDashpotStaysWithinTheLimit)
{
  const double viscosity = 2 * 0.2 * std::sqrt(0.5 * KN * 0.5);
  for (double speed : {0.1, 10.0}) {
    Simulation sim({{{1, 0, 0}, 1}, {{}, 2}});
    sim.run(CONTACT + "damping 0.2\ngroup slider id 1");
    slip(sim, {0, speed, 0}, 1);
    EXPECT_NEAR(-sim.forces()[0][1],
                speed < 1 ? (0.5 * KN * DT + viscosity) * speed : MU * KN * 0.3, 1e-13);
  }
}

// A force that stayed as it was would store more energy as the cap gets softer.
TEST(History, ACapThatUnloadsAddsNoEnergy)
{
  const auto shear_energy = [](double d, bool loaded) {
    Simulation sim(block(1, 1, 1, {0, 0, 0.5}));
    sim.run(CONTACT + "\ngroup slider id 1\nfix walls all wall/peridem zlo 0");
    slip(sim, {loaded ? 1e-3 : 0, 0, 0}, 10);
    slip(sim, {}, 0);
    sim.set_positions({{0, 0, d}});
    sim.run("run 1");
    return sim.energies()[Simulation::WALL];
  };
  const double stored = shear_energy(0.5, true) - shear_energy(0.5, false);
  EXPECT_GT(stored, 0);
  EXPECT_NEAR(shear_energy(1.1, true) - shear_energy(1.1, false), stored, 1e-6 * stored);
}

TEST(History, AWallFollowsThePairStylesStickUnlessItHasItsOwn)
{
  for (const std::string pair : {"spring", "viscous"})
    for (const std::string wall : {"", "spring", "viscous"}) {
      Simulation sim(block(1, 1, 1, {0, 0, 0.5}));
      sim.run("pair_style peridem/contact stick " + pair +
              words("\npair_coeff * * radius", RC, "stiffness", KN,
                    "friction 0.4 tangential 0.25\ntimestep", DT));
      sim.run("group slider id 1\nfix walls all wall/peridem zlo 0 law mirror " +
              (wall.empty() ? "" : "stick " + wall));
      slip(sim, {1e-3, 0, 0}, 10);
      const bool spring = (wall.empty() ? pair : wall) == "spring";
      EXPECT_NEAR(-sim.forces()[0][0], spring ? 0.25 * 2 * KN * 1e-3 * 10 * DT : 1e-3 / DT, 1e-14)
          << pair << ", " << wall;
    }
}

TEST(History, SurvivesWhatAScriptDoesBetweenRuns)
{
  const std::string again =
      "\nfix other all wall/peridem xlo -9 plane 0 0 -1.2 0 0 1 velocity 1 0 0";
  std::vector<std::string> changes{
      "unfix walls" + again,    "pair_style none\n" + CONTACT,
      "balance 0 x uniform",    "comm_style tiled\nbalance 0 rcb",
      "atom_modify sort 1 0.5", "write_restart " + scratch_path("idle")};
  for (const std::string &change : changes) {
    Simulation sim(plates(true), {{-8, -8, -8}, {20, 8, 8}});
    sim.run(LOAD_PLATES);
    const std::vector<V3> before = sim.forces();
    sim.run(change + "\nrun 0");
    EXPECT_TRUE(sim.forces() == before) << change;
  }
}

// delete_atoms moves the last nodes into the gaps and numbers them anew, so pairs change their order.
TEST(History, FollowsNewIdsAndForgetsDeletedNodes)
{
  for (bool upper_first : {true, false}) {
    const Box box{{-8, -8, -8}, {8, 8, 8}};
    Sample whole = block(5, 5, 1, {0, 0, 5}, 3) + plates(upper_first), rest;
    for (const TestNode &node : whole)
      if (node.grain != 3 && node.x[0] < 4) rest.push_back(node);
    Simulation sim(whole, box), fresh(rest, box);
    sim.run(LOAD_PLATES + R"(
      region end block 4 INF INF INF INF INF units box
      group gone region end
      group gone molecule 3
      delete_atoms group gone
      run 0)");
    fresh.run(LOAD_PLATES);
    const std::map<V3, V3> found = forces_by_place(sim);
    ASSERT_EQ(found.size(), rest.size());
    for (const auto &[x, force] : forces_by_place(fresh))
      EXPECT_THAT(found.at(x), IsNear(force, 1e-13)) << x;
  }
}

// A fix that is older than the internal one moves atoms before that one has heard of the reneighboring.
TEST(History, SurvivesAnEarlierFixThatMigratesNodes)
{
  Simulation sim(crush_sample(), {{-9, -9, -9}, {9, 9, 9}});
  sim.run("comm_style tiled\nfix even all balance 7 0.9 rcb\n" + crush_script() + "run 700");
  expect_same(Outcome(sim), crush(MPI_COMM_WORLD, "run 700"));
}

// Each node touches some thirty others, across ranks and periodic boundaries.
TEST(History, CrossesBoundariesWhenNodesHaveManyContacts)
{
  const auto forces = [](const std::string &runs) {
    Random random(8);
    Sample sample = block(8, 8, 8);
    int grain = 0;
    for (TestNode &node : sample)
      node = {node.x + random.vector(0.1), ++grain, random.vector(0.01)};
    Simulation sim(sample, {{-4, -4, -4}, {4, 4, 4}, "p p p"});
    sim.run(CONTACT + "\npair_coeff * * radius 1.9 stiffness 1 friction 0.4\n" + runs);
    return sim.forces();
  };
  const std::vector<V3> unbroken = forces("run 12");
  EXPECT_LT(relative_error(forces("neigh_modify check no\nrun 5\nrun 7"), unbroken), 1e-13);
  EXPECT_GT(relative_error(forces("run 7"), unbroken), 1e-4);
}

TEST(History, TakesMemoryOnlyForPairsThatTouch)
{
  const auto bytes = [](double gap, const std::string &stick) {
    Simulation sim(moving(block(20, 20, 1, {0, 0, gap}, 1), {0.1, 0, 0}) + block(20, 20, 1, {}, 2));
    sim.run("pair_style peridem/contact stick " + stick +
            "\npair_coeff * * radius 1 stiffness 1 friction 0.5\ntimestep 0.01\nrun 1");
    const LAMMPS_NS::Modify &modify = *sim.lmp->modify;
    double own = modify.fix[modify.nfix - 1]->memory_usage(), total = 0;
    MPI_Allreduce(&own, &total, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    return total;
  };
  EXPECT_EQ(bytes(1.1, "spring"), bytes(1.1, "viscous"));
  const double extra = bytes(0.9, "spring") - bytes(0.9, "viscous");
  EXPECT_GE(extra, 400 * 3 * sizeof(double));
  EXPECT_LE(extra,
            2 * 400 * 5 * sizeof(double));    // with its key, in a list that doubles as it grows
}

TEST(History, TooManyContactsAreRefused)
{
  if (world_size() > 1) GTEST_SKIP() << "the error is one rank's, and ends them all";
  Sample sample = block(11, 10, 10);
  int grain = 0;
  for (TestNode &node : sample) node = {node.x, ++grain, 0.01 * cross(node.x, {0.3, 0.5, 0.7})};
  Simulation sim(sample);
  EXPECT_THAT(sim.error_of(CONTACT + "\npair_coeff * * radius 19 stiffness 1e-6 friction 1\nrun 1"),
              HasSubstr("limit of 1000 contacts with friction"));
}
