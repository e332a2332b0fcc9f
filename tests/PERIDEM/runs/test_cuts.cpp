// SPDX-License-Identifier: GPL-2.0-only

#include "samples.h"

#include <functional>

using testing::Each;
using testing::ElementsAre;
using testing::HasSubstr;

namespace {

const std::string BONDS =
    "pair_style peridem/pmb\npair_coeff * * horizon 3 youngs 1 stretch 0.05\n";

double count_bonds(const Sample &sample, const std::function<bool(const V3 &, const V3 &)> &chosen)
{
  double count = 0;
  for (std::size_t i = 0; i < sample.size(); ++i)
    for (std::size_t j = 0; j < i; ++j)
      count += norm(sample[i].x - sample[j].x) < 3.001 && chosen(sample[i].x, sample[j].x);
  return count;
}

void expect_cut(Simulation &sim, const Sample &sample,
                const std::function<bool(const V3 &, const V3 &)> &is_cut)
{
  const double cut = count_bonds(sample, is_cut);
  EXPECT_GT(cut, 0);
  EXPECT_THAT(sim.bonds(), ElementsAre(count_bonds(sample, std::not_fn(is_cut)), 0, cut));
  EXPECT_THAT(sim.damage(), Each(0));
}

bool crosses_middle(const V3 &a, const V3 &b)
{
  return (a[0] < 0) != (b[0] < 0);
}

bool crosses_notch(const V3 &a, const V3 &b)
{
  return crosses_middle(a, b) && a[1] + (b[1] - a[1]) * a[0] / (a[0] - b[0]) > 0.3;
}

}    // namespace

TEST(Cuts, AnObliquePlane)
{
  const Sample sample = block(8, 6, 4);
  Simulation sim(sample);
  sim.run("peridem/cut plane 0.1 0 0 2 1 -0.5\n" + BONDS + "run 0");
  expect_cut(sim, sample, [](const V3 &a, const V3 &b) {
    return (dot(a, {2, 1, -0.5}) < 0.2) != (dot(b, {2, 1, -0.5}) < 0.2);
  });
}

TEST(Cuts, APlaneThroughNodesStillPartsTheGrain)
{
  const Sample sample = block(7, 4, 4);
  Simulation sim(sample);
  sim.run(BONDS + "peridem/cut plane 0 0 0 1 0 0\nrun 0");
  expect_cut(sim, sample, crosses_middle);
}

TEST(Cuts, ANotchAsAPlaneOrAsASlitOfAnyThinness)
{
  const Sample sample = block(8, 6, 4);
  for (const char *cut :
       {"region notch block INF INF 0.3 INF INF INF units box\nperidem/cut plane 0 0 0 1 0 0 "
        "region notch",
        "region notch block -1e-9 1e-9 0.3 INF INF INF units box\nperidem/cut region notch"}) {
    Simulation sim(sample);
    sim.run(words(BONDS, cut, "\nrun 0"));
    expect_cut(sim, sample, crosses_notch);
  }
}

TEST(Cuts, BondsThroughAVoid)
{
  Sample sample;
  for (const TestNode &node : ball(8))
    if (norm(node.x) > 1.85) sample.push_back(node);
  Simulation sim(sample);
  sim.run(BONDS + "region void sphere 0 0 0 1.85 units box\nperidem/cut region void\nrun 0");
  expect_cut(sim, sample, [](const V3 &a, const V3 &b) {
    const double along = std::clamp(dot(a, a - b) / dot(a - b, a - b), 0.0, 1.0);
    return norm(a + along * (b - a)) < 1.85;
  });
}

TEST(Cuts, LaterOnesReferToReferencePositions)
{
  const Sample sample = block(8, 6, 4);
  for (const char *run : {"run 0", "run 1 pre no"}) {
    Simulation sim(sample);
    sim.run(BONDS + "run 0");
    sim.set_positions(positions_of(turned(block(8, 6, 4, {5, 5, 0}), {0, 0, 1}, 1)));
    sim.run(words("run 0\nperidem/cut plane 0 0 0 1 0 0\n", run));
    expect_cut(sim, sample, crosses_middle);
  }
}

TEST(Cuts, TheirFacesCarryCompressionOnly)
{
  Simulation sim(block(2, 1, 1));
  sim.run(pair_script("horizon 3 youngs 1 unbreakable", "radius 1 stiffness 2") +
          "peridem/cut plane 0 0 0 1 0 0\nrun 0");
  for (double x : {0.6, 0.4}) {
    sim.set_positions({{-0.5, 0, 0}, {x, 0, 0}});
    sim.run("run 0");
    EXPECT_NEAR(sim.forces()[1][0], x < 0.5 ? 0.2 : 0, 1e-14);
  }
}

TEST(Cuts, AcrossAPeriodicBoundary)
{
  Simulation sim(block(12, 1, 1), {{-6, -5, -5}, {6, 5, 5}, "p f f"});
  sim.run(BONDS + "peridem/cut plane 6 0 0 1 0 0\nrun 0");
  EXPECT_THAT(sim.bonds(), ElementsAre(36 - 6, 0, 6));
}

TEST(Cuts, AFileListsThem)
{
  Simulation sim(block(5, 1, 1));
  sim.run(BONDS + "peridem/cut file " +
          write_file("cuts", "# either way round\n2 1\n\n1 3\n3 1\n1 5\n4 77\n") + "\nrun 0");
  EXPECT_THAT(sim.bonds(), ElementsAre(9 - 2, 0, 2));
  EXPECT_THAT(sim.log(), HasSubstr("lists node 77, which does not exist"));

  // Only the bond from 1 to 4 is left to resist.
  sim.set_positions({{-2.03, 0, 0}, {-1, 0, 0}, {0, 0, 0}, {1, 0, 0}, {2, 0, 0}});
  sim.run("run 0");
  EXPECT_NEAR(sim.forces()[0][0], 12 / (M_PI * 81) * 0.01, 1e-15);
}

TEST(Cuts, AFileMeansTheIdsOfItsTime)
{
  Simulation sim(block(5, 1, 1));
  sim.run(BONDS + "peridem/cut file " + write_file("cuts", "4 5\n") +
          "\ngroup first id 1\ndelete_atoms group first\nrun 0");
  EXPECT_THAT(sim.bonds(), ElementsAre(5, 0, 1));

  std::vector<V3> x = sim.positions();
  const auto at = [&x](double where) {
    return std::find(x.begin(), x.end(), V3{where, 0, 0}) - x.begin();
  };
  const auto end = at(2), neighbor = at(1);
  x[end][0] += 0.01;
  sim.set_positions(x);
  sim.run("run 0");
  EXPECT_EQ(sim.forces()[neighbor], V3{});
}

TEST(Cuts, WaitThroughARestart)
{
  const Sample sample = block(8, 6, 4);
  Simulation sim(sample), later;
  sim.run(BONDS + "peridem/cut plane 0 0 0 1 0 0\nwrite_restart " + scratch_path("pending"));
  later.restart(scratch_path("pending"));
  later.run(BONDS + "run 0");
  expect_cut(later, sample, crosses_middle);
}
