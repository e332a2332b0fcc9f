// SPDX-License-Identifier: GPL-2.0-only

#include "samples.h"

#include <map>

using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;

namespace {

enum {
  ID,
  FRAGMENTS,
  LARGEST,
  PARTNERS,
  MEAN_STRESS,
  XX,
  YY,
  ZZ,
  XY,
  XZ,
  YZ,
  CENTRE,
  DIAMETER = CENTRE + 3
};
enum { A, B, FORCE, CENTRE_A = FORCE + 3, CENTRE_B = CENTRE_A + 3, TOUCHING = CENTRE_B + 3 };

const std::string COMPUTES =
    "\ncompute grains all peridem/grain\ncompute chains all peridem/contact/local\n";

/// With no walls, the contacts between grains are all that is left of the forces on a grain's nodes.
void expect_contacts_give_the_forces(Simulation &sim, const Sample &sample, double period)
{
  const std::vector<V3> x = sim.positions(), forces = sim.forces();
  std::map<int, V3> unexplained;
  std::map<std::pair<int, int>, int> touching;
  for (std::size_t i = 0; i < x.size(); ++i) {
    unexplained[sample[i].grain] = unexplained[sample[i].grain] + forces[i];
    for (std::size_t j = 0; j < x.size(); ++j) {
      V3 apart = x[i] - x[j];
      for (double &length : apart) length = std::remainder(length, period);
      if (sample[i].grain < sample[j].grain && norm(apart) < 1)
        ++touching[{sample[i].grain, sample[j].grain}];
    }
  }
  ASSERT_GE(touching.size(), 4);

  const Simulation::Rows chains = sim.local("chains");
  ASSERT_EQ(chains.size(), touching.size());
  std::map<int, int> partners;
  double largest = 0;
  for (const std::vector<double> &row : chains) {
    const int a = row[A], b = row[B];
    EXPECT_EQ(row[TOUCHING], (touching[{a, b}]));
    unexplained[a] = unexplained[a] - vector_at(row, FORCE);
    unexplained[b] = unexplained[b] + vector_at(row, FORCE);
    largest = std::max(largest, norm(vector_at(row, FORCE)));
    ++partners[a];
    ++partners[b];
  }
  for (const auto &[grain, rest] : unexplained) EXPECT_LT(norm(rest), 1e-10 * largest) << grain;
  for (const std::vector<double> &row : sim.array("grains"))
    EXPECT_EQ(row[PARTNERS], partners[row[ID]]);
}

}    // namespace

TEST(Grains, ContactsAddUpToTheForceOnEachGrain)
{
  Sample sample;
  for (int k = 0; k < 8; ++k) {
    const V3 corner{k & 1 ? 1.0 : -1.0, k & 2 ? 1.0 : -1.0, k & 4 ? 1.0 : -1.0};
    sample =
        sample + moving(turned(ball(5, 2.9 * corner, 80 - 10 * k), {1, 2, 3}, k), -0.08 * corner);
  }
  for (const bool lean : {false, true}) {
    if (lean && styles == Styles::PORTABLE) continue;
    Simulation sim(sample, {{-8, -8, -8}, {8, 8, 8}, "p p p"});
    sim.run(pair_script("horizon 2 youngs 1 stretch 0.03", "radius 1 friction 0.5 damping 0.1") +
            COMPUTES);
    sim.run(words("comm_modify vel", lean ? "no" : "yes", R"(
      displace_atoms all move 7.9 0 0 units box
      fix move all nve
      timestep 0.1
      fix tally all ave/time 80 1 80 c_grains[5] mode vector
      run 80)"));
    ASSERT_GT(sim.bonds()[1], 0);
    expect_contacts_give_the_forces(sim, sample, 16);
    sim.run("run 0");
    expect_contacts_give_the_forces(sim, sample, 16);
  }
}

TEST(Grains, CentresAreThoseOfTheNearestImages)
{
  Simulation sim(block(2, 2, 2, {7.75, 0, 0}, 4) + block(2, 2, 2, {9.5, 0, 0}, 6),
                 {{-8, -8, -8}, {8, 8, 8}, "p f f"});
  sim.run("pair_style peridem/contact\npair_coeff * * radius 1 stiffness 3" + COMPUTES + "run 0");
  const Simulation::Rows chains = sim.local("chains");
  ASSERT_EQ(chains.size(), 1);
  EXPECT_THAT(vector_at(chains[0], FORCE), IsNear(V3{-4 * 3 * 0.25, 0, 0}, 1e-12));
  EXPECT_NEAR(std::remainder(chains[0][CENTRE_A] - 7.75, 16), 0, 1e-12);
  EXPECT_THAT(vector_at(chains[0], CENTRE_B) - vector_at(chains[0], CENTRE_A),
              IsNear(V3{1.75, 0, 0}, 1e-12));
}

// Two columns of three nodes stand on each other between two walls. Once they are at rest, one force
// passes through all, so the stress times the volume is that force times the height.
TEST(Grains, TheStressIsTheForceTimesTheLengthOverTheVolume)
{
  Simulation sim(block(1, 1, 3, {0, 0, -1.5}, 1) + block(1, 1, 3, {0, 0, 1.5}, 2));
  sim.run(pair_script("horizon 1.1 micromodulus 1 unbreakable", "radius 1 stiffness 2") + COMPUTES +
          R"(
    fix walls all wall/peridem zlo -3 zhi 3
    fix move all nve
    fix drag all viscous 0.5
    timestep 0.2
    run 1000
    run 0)");
  const double stress = sim.wall(2, 3) * 3 / 3;
  ASSERT_GT(stress, 0.01);
  const Simulation::Rows grains = sim.array("grains");
  ASSERT_EQ(grains.size(), 2);
  for (const std::vector<double> &row : grains) {
    EXPECT_NEAR(row[ZZ], stress, 1e-9);
    EXPECT_NEAR(row[MEAN_STRESS], stress / 3, 1e-9);
    EXPECT_THAT((std::vector<double>{row[XX], row[YY], row[XY], row[XZ], row[YZ]}),
                testing::Each(DoubleNear(0, 1e-12)));
    EXPECT_NEAR(row[DIAMETER], std::cbrt(18 / M_PI), 1e-12);
  }
}

TEST(Grains, TheGroupChoosesWholeGrains)
{
  Sample sample =
      block(4, 1, 1, {}, 7) + block(4, 1, 1, {0, 0.9, 0}, 3) + block(4, 1, 1, {0, 1.8, 0}, 5);
  sample[0].density = 5;
  Simulation sim(sample);
  sim.run(pair_script("horizon 1.1 youngs 1 unbreakable", "radius 1") + R"(
    group some id 2 6
    compute grains some peridem/grain
    compute chains some peridem/contact/local
    peridem/cut plane -1 0 0 1 0 0
    run 0)");
  const Simulation::Rows grains = sim.array("grains");
  ASSERT_EQ(grains.size(), 2);
  const auto first_four = [](const std::vector<double> &row) {
    return std::vector<double>(row.begin(), row.begin() + 4);
  };
  EXPECT_THAT(first_four(grains[0]), ElementsAre(3, 2, DoubleNear(0.75, 1e-12), 2));
  EXPECT_THAT(first_four(grains[1]), ElementsAre(7, 2, DoubleNear(5.0 / 8, 1e-12), 1));
  EXPECT_THAT(vector_at(grains[1], CENTRE), IsNear(V3{-0.75, 0, 0}, 1e-12));
  const Simulation::Rows chains = sim.local("chains");
  ASSERT_EQ(chains.size(), 1);
  EXPECT_EQ(chains[0][A], 3);
  EXPECT_EQ(chains[0][B], 7);
}

TEST(Grains, ForcesThatAreOutOfDateAreRefused)
{
  Simulation sim(block(2, 2, 2));
  sim.run(pair_script("horizon 1.1 youngs 1 unbreakable", "radius 1") + COMPUTES + "run 0");
  EXPECT_TRUE(sim.local("chains").empty());
  sim.run("write_restart " + scratch_path("stale"));
  EXPECT_THAT(
      [&] {
        sim.local("chains");
      },
      testing::Throws<std::exception>(
          testing::Property(&std::exception::what, HasSubstr("put run 0 before it"))));
}
