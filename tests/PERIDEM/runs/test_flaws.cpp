// SPDX-License-Identifier: GPL-2.0-only

// Flaws, against the rule that their cells stand for. The cells come from compute peridem/flaw/atom.

#include "samples.h"

#include "force.h"
#include "lammps.h"
#include "pair.h"

#include <algorithm>
#include <set>
#include <tuple>

using testing::Each;
using testing::HasSubstr;

namespace {

constexpr double S0 = 0.01, HORIZON = 2.015;

/// For each level, each node's.
using Cells = std::vector<std::vector<double>>;

std::string material(const std::string &flaws, const Box &box = {}, double stretch = S0)
{
  return words("pair_style peridem/pmb", box.dimension == 2 ? "thickness 1" : "",
               "\npair_coeff * * horizon", HORIZON, "youngs 1 stretch", stretch, flaws, "\n");
}

Cells cells_of(Simulation &sim)
{
  sim.run("compute cells all peridem/flaw/atom levels 5\nrun 0");
  Cells cells;
  for (int level = 1; level <= 5; ++level) cells.push_back(sim.per_atom("cells", level));
  sim.run("uncompute cells");
  return cells;
}

Cells cells_of(const Sample &sample, const std::string &flaws, const Box &box = {})
{
  Simulation sim(sample, box);
  sim.run(material(flaws, box));
  return cells_of(sim);
}

void stretch_to(Simulation &sim, const Sample &sample, double stretch)
{
  std::vector<V3> x = positions_of(sample);
  for (V3 &each : x) each = (1 + stretch) * each;
  sim.set_positions(x);
  sim.run("run 0");
}

}    // namespace

// Cells of 7, 3.5 and 1.75 spacings are levels, and those of 0.875 are not.
TEST(Flaws, ABondBreaksAtTheLimitOfTheCoarsestFaceThatItCrosses)
{
  constexpr double SIZE = 7;

  // The last limits lie too unevenly for a byte to bound them.
  for (const auto &[box, s0, b] :
       {std::tuple(Box(), S0, 0.8), {flat_box(), S0, 0.8}, {Box(), 1e-4, 4}}) {
    const double limits[] = {s0, s0 * std::pow(2, b), s0 * std::pow(4, b), s0 * std::pow(SIZE, b)};
    const Sample sample = box.dimension == 2 ? block(24, 24, 1) : block(9, 8, 8);
    Simulation sim(sample, box);
    sim.run(material(words("flaws", SIZE, b, 5), box, s0));
    const Cells cells = cells_of(sim);
    EXPECT_THAT(cells[2], Each(testing::Gt(0)));
    EXPECT_THAT(cells[3], Each(0));

    // c V V xi / 2, of the bonds of each level
    const double c = box.dimension == 2 ? 9 / (M_PI * std::pow(HORIZON, 3))
                                        : 12 / (M_PI * std::pow(HORIZON, 4));
    double count[4] = {}, weight[4] = {};
    for (std::size_t i = 0; i < sample.size(); ++i)
      for (std::size_t j = 0; j < i; ++j) {
        const double length = norm(sample[i].x - sample[j].x);
        if (length > HORIZON) continue;
        int level = 0;
        while (level < 3 && cells[level][i] == cells[level][j]) ++level;
        count[level] += 1;
        weight[level] += c * length / 2;
      }

    double broken = 0, energy = 0;
    for (int level = 0; level < 4; ++level) {
      ASSERT_GT(count[level], 50);
      stretch_to(sim, sample, 0.999 * limits[level]);
      EXPECT_EQ(sim.bonds()[1], broken);
      stretch_to(sim, sample, 1.001 * limits[level]);
      EXPECT_EQ(sim.bonds()[1], broken += count[level]);
      energy += weight[level] * std::pow(limits[level], 2);
      EXPECT_NEAR(sim.energies()[Simulation::FRACTURE], energy, 1e-10 * energy);
    }
  }
}

TEST(Flaws, WeibullMultipliesAllOfAGrainsLimits)
{
  Sample sample;
  for (const TestNode &place : block(5, 5, 5))
    sample = sample + block(2, 2, 2, 5 * place.x, sample.size() / 8 + 1);
  const auto damage = [&](const std::string &options, double stretch) {
    Simulation sim(sample);
    sim.run(material("weibull 3 1 " + options) + "run 0");
    stretch_to(sim, sample, stretch);
    return sim.damage();
  };
  const std::vector<double> plain = damage("", S0), weakest = damage("flaws 4 1 1", S0),
                            strongest = damage("flaws 4 1 1", 4 * S0);
  int partly = 0;
  for (std::size_t k = 0; k < sample.size(); ++k) {
    EXPECT_LE(weakest[k], plain[k]);
    EXPECT_TRUE(plain[k] == 0 || strongest[k] == 1);
    partly += weakest[k] > 0 && weakest[k] < 1;
  }
  EXPECT_GT(partly, 100);
}

TEST(Flaws, LeaveTheStiffnessAlone)
{
  const Sample sample = ball(8);
  const auto forces = [&](const std::string &flaws) {
    Simulation sim(sample);
    sim.run(material(flaws) + "run 0");
    stretch_to(sim, sample, S0 / 2);
    return sim.forces();
  };
  EXPECT_EQ(forces("flaws 8 1 1"), forces(""));
}

// There is one cell for each cube of the level's size. Voronoi's cells are convex.
TEST(Flaws, CellsAreConvexAndHalveFromLevelToLevel)
{
  constexpr int SIDE = 240;
  Box box = flat_box();
  box.lo[0] = box.lo[1] = -SIDE;
  box.hi[0] = box.hi[1] = SIDE;
  const Cells cells = cells_of(block(SIDE, SIDE, 1), "flaws 16 1 1", box);
  for (int level = 0; level < 3; ++level) {
    const double across = SIDE / std::ldexp(16, -level);
    const double count = std::set<double>(cells[level].begin(), cells[level].end()).size();
    EXPECT_GT(count, across * across);
    EXPECT_LT(count, (across + 2) * (across + 2));

    for (int row = 0; row < SIDE; ++row) {
      const auto first = cells[level].begin() + row * SIDE;
      std::vector<double> crossed(first, first + SIDE);
      crossed.erase(std::unique(crossed.begin(), crossed.end()), crossed.end());
      ASSERT_EQ(std::set<double>(crossed.begin(), crossed.end()).size(), crossed.size());
    }
  }
}

TEST(Flaws, FollowTheSeedAndTheGrainButNotThePlace)
{
  const Cells usual = cells_of(ball(8), "flaws 8 1 1");
  EXPECT_NE(cells_of(ball(8), "flaws 8 1 2")[0], usual[0]);
  EXPECT_NE(cells_of(ball(8, {}, 2), "flaws 8 1 1")[0], usual[0]);
  EXPECT_EQ(cells_of(ball(8, {3.3, -1, 7}), "flaws 8 1 1"), usual);
}

// The grain is two thirds as wide as the box, and its image flags are all zero.
TEST(Flaws, APeriodicBoundaryThroughAGrainDoesNotShiftThem)
{
  const Cells usual = cells_of(ball(8), "flaws 8 1 1");
  for (double tilt : {0.0, 2.0}) {
    Sample sample = ball(8, {5.2, 4.1, -6.3});
    for (TestNode &node : sample) {
      if (node.x[2] < -6) node.x[2] += 12;
      if (node.x[1] > 6) node.x = node.x - V3{tilt, 12, 0};
      if (node.x[0] - tilt * (node.x[1] + 6) / 12 > 6) node.x[0] -= 12;
    }
    EXPECT_EQ(cells_of(sample, "flaws 8 1 1", {{-6, -6, -6}, {6, 6, 6}, "p p p", 3, {tilt, 0, 0}}),
              usual);
  }
}

// Cells this large leave most of such grains whole, so a face at the seam would show.
TEST(Flaws, AGrainThatJoinsItsOwnImageHasNoWeakSeam)
{
  const Sample sample = block(8, 8, 8);
  int whole = 0;
  for (int seed = 1; seed <= 8; ++seed) {
    Simulation sim(sample, {{-4, -4, -4}, {4, 4, 4}, "p p p"});
    sim.run(material(words("flaws 16 1", seed)) + "run 0");
    const Cells cells = cells_of(sim);
    sim.run("change_box all x scale 1.015 y scale 1.015 z scale 1.015 remap\nrun 0");
    const std::vector<double> damage = sim.damage();
    for (std::size_t k = 0; k < sample.size(); ++k) whole += sample[k].x[0] > 3 && damage[k] == 0;
  }
  EXPECT_GT(whole, 64);
}

TEST(Flaws, StayThroughDeletionAndARestart)
{
  const Sample sample = block(8, 8, 8);
  Simulation sim(sample);
  sim.run(material("flaws 8 1 1"));
  const Cells before = cells_of(sim);
  Cells wanted(before.size());
  for (std::size_t level = 0; level < before.size(); ++level)
    wanted[level].assign(before[level].begin(), before[level].begin() + 300);

  sim.run("group last id > 300\ndelete_atoms group last compress no\nrun 0\nwrite_restart " +
          scratch_path("flawed"));
  Simulation resumed;
  resumed.restart(scratch_path("flawed"));
  resumed.run(material("flaws 8 1 1"));
  EXPECT_EQ(cells_of(resumed), wanted);
}

TEST(Flaws, GhostsReachAsFarAsTheStrongestBond)
{
  Simulation sim(block(4, 4, 4));
  sim.run(material("flaws 16 1 1") + "run 0");
  EXPECT_NEAR(sim.lmp->force->pair->cutforce, HORIZON * (1 + 16 * S0), 1e-6);
  EXPECT_THAT(sim.log(), HasSubstr("4 levels, strongest limit = 0.16\n"));
}
