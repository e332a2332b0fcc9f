// SPDX-License-Identifier: GPL-2.0-only

#include "samples.h"

#include <algorithm>
#include <functional>
#include <set>

using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;

namespace {

const std::string COMPUTES =
    "\ncompute fragment all peridem/fragment/atom\ncompute breakage all peridem/breakage\n";

/// Floods from each ID in turn.
std::vector<double> flood(std::size_t count, const std::function<bool(int, int)> &bonded)
{
  std::vector<double> label(count, 0);
  for (std::size_t seed = 0; seed < count; ++seed) {
    if (label[seed] != 0) continue;
    label[seed] = seed + 1;
    for (std::vector<int> front{int(seed)}; !front.empty();) {
      const int i = front.back();
      front.pop_back();
      for (std::size_t j = 0; j < count; ++j) {
        if (label[j] != 0 || !bonded(i, j)) continue;
        label[j] = seed + 1;
        front.push_back(j);
      }
    }
  }
  return label;
}

std::size_t distinct(const std::vector<double> &labels)
{
  return std::set<double>(labels.begin(), labels.end()).size();
}

/// Three cubes of 4 x 4 x 4 nodes, each with the volume of a sphere of that diameter.
struct Cubes {
  double spacing;
  Simulation sim;

  explicit Cubes(double diameter, const std::string &units = "si") :
      spacing(diameter * std::cbrt(M_PI / 6) / 4), sim(sample(spacing), box(spacing, units))
  {
    sim.run(script());
  }

  std::string script() const
  {
    return words("neighbor", spacing / 2, "bin\npair_style peridem/pmb\npair_coeff * * horizon",
                 2 * spacing, "youngs 1 unbreakable", COMPUTES);
  }

  void cut_into_eight()
  {
    for (int x : {-6, 0, 6}) sim.run(words("peridem/cut plane", x * spacing, "0 0 1 0 0"));
    sim.run("peridem/cut plane 0 0 0 0 1 0\nperidem/cut plane 0 0 0 0 0 1\nrun 0");
  }

  static Sample sample(double h)
  {
    Sample all =
        block(4, 4, 4, {-6, 0, 0}, 1) + block(4, 4, 4, {}, 2) + block(4, 4, 4, {6, 0, 0}, 3);
    for (TestNode &node : all) {
      node.x = h * node.x;
      node.volume = h * h * h;
    }
    return all;
  }

  static Box box(double h, const std::string &units)
  {
    Box around{h * V3{-10, -5, -5}, h * V3{10, 5, 5}};
    around.units = units;
    return around;
  }
};

}    // namespace

// Near the threshold of percolation, the pieces wind through all ranks and boundaries many times.
TEST(Fragments, AreThePiecesThatAFloodFinds)
{
  constexpr int SIDE = 12;
  for (const bool periodic : {false, true}) {
    Random random(7);
    Sample sample = block(SIDE, SIDE, SIDE);
    for (std::size_t k = 1; k < sample.size(); ++k)
      std::swap(sample[k], sample[int(random.between(0, k + 1))]);
    for (TestNode &node : sample) node.grain = node.x[2] > 4 ? 9 : 2;

    std::set<std::pair<int, int>> intact;
    std::string cuts;
    for (int i = 0; i < int(sample.size()); ++i)
      for (int j = 0; j < i; ++j) {
        V3 apart = sample[i].x - sample[j].x;
        for (double &length : apart) length = periodic ? std::remainder(length, SIDE) : length;
        if (norm(apart) > 1.1 || sample[i].grain != sample[j].grain) continue;
        if (random.between(0, 1) < 0.27)
          intact.insert({j, i});
        else
          cuts += words(i + 1, j + 1, "\n");
      }
    const std::vector<double> wanted = flood(sample.size(), [&](int i, int j) {
      return intact.count(std::minmax(i, j)) > 0;
    });
    ASSERT_GT(distinct(wanted), 200);

    Simulation sim(sample, {{-6, -6, -6}, {6, 6, 6}, periodic ? "p p p" : "f f f"});
    sim.run("pair_style peridem/pmb\npair_coeff * * horizon 1.1 youngs 1 unbreakable" + COMPUTES);
    sim.run("peridem/cut file " + write_file("cuts", cuts) + "\nrun 0");
    EXPECT_EQ(sim.per_atom("fragment"), wanted);
    EXPECT_EQ(sim.vector("breakage")[0], distinct(wanted));
    if (!periodic) continue;

    // The nodes change ranks, and there is no run to make ghosts or tiles for them.
    sim.run("displace_atoms all move 3.2 1.1 2.3 units box");
    EXPECT_EQ(sim.per_atom("fragment"), wanted);
    sim.run("run 0");
    EXPECT_EQ(sim.per_atom("fragment"), wanted);
  }
}

TEST(Fragments, FollowTheBondsThatBreak)
{
  const Sample sample = block(16, 5, 3);
  Simulation sim(sample);
  sim.run("pair_style peridem/pmb\npair_coeff * * horizon 1.1 youngs 1 stretch 0.01" + COMPUTES +
          "run 0");
  EXPECT_THAT(sim.per_atom("fragment"), testing::Each(1));

  Random random(3);
  std::vector<V3> x = positions_of(sample);
  for (V3 &each : x) each = 1.05 * each + random.vector(0.08);
  sim.set_positions(x);
  sim.run("run 0");
  const std::vector<double> wanted = flood(x.size(), [&](int i, int j) {
    return norm(sample[i].x - sample[j].x) < 1.1 && norm(x[i] - x[j]) <= 1.01;
  });
  ASSERT_GT(distinct(wanted), 10);
  EXPECT_EQ(sim.per_atom("fragment"), wanted);
}

TEST(Fragments, MakeChunks)
{
  Cubes cubes(1e-3);
  cubes.sim.run(R"(group two molecule 1 3
    compute some two peridem/fragment/atom
    compute piece two chunk/atom c_some compress yes
    compute count all property/chunk piece count)");
  cubes.cut_into_eight();
  EXPECT_THAT(cubes.sim.vector("count"), testing::ElementsAreArray(std::vector<double>(16, 8)));
}

TEST(Breakage, EighthsOfMillimetreGrainsGiveHardinsValue)
{
  for (const auto &[units, millimetre] : {std::pair{"si", 1e-3}, {"cgs", 0.1}, {"micro", 1e3}}) {
    const auto size = [d = millimetre](double factor) {
      return DoubleNear(factor * d, 1e-12 * d);
    };
    Cubes cubes(millimetre, units);
    cubes.sim.run("run 0");
    EXPECT_THAT(cubes.sim.vector("breakage"),
                ElementsAre(3, 0, size(1), size(1), size(1), 0, 0, 0));

    cubes.cut_into_eight();
    const auto eighths = ElementsAre(24, DoubleNear(0.2662, 5e-5), size(0.5), size(0.5), size(0.5),
                                     0, DoubleNear(0.4 * std::log(2), 1e-12), 0);
    EXPECT_THAT(cubes.sim.vector("breakage"), eighths);
    EXPECT_THAT(cubes.sim.array("breakage"), ElementsAre(ElementsAre(size(0.5), 1)));

    cubes.sim.run("write_restart " + scratch_path("eighths"));
    Simulation resumed;
    resumed.restart(scratch_path("eighths"));
    resumed.run(cubes.script() + "run 0");
    EXPECT_THAT(resumed.vector("breakage"), eighths);
  }
}

// Grain 1, which is twice as dense, loses a quarter.
TEST(Breakage, TheGradingGoesByMass)
{
  Cubes cubes(1);
  const double h = cubes.spacing, small = std::cbrt(0.25), large = std::cbrt(0.75);
  cubes.sim.run(words("set mol 1 density 2\nperidem/cut plane", -7 * h, R"(0 0 1 0 0
    group first molecule 1
    compute first first peridem/breakage cutoff 0.7
    compute sieved all peridem/breakage sieves 0.5 0.7 0.95 2 cutoff 0.1 ultimate 2
    fix curve all ave/time 1 1 1 c_breakage[*] mode vector file)",
                      scratch_path("curve"), "\nrun 0\nunfix curve"));

  const auto near = [](double value) {
    return DoubleNear(value, 1e-12);
  };
  EXPECT_THAT(cubes.sim.array("breakage"),
              ElementsAre(ElementsAre(near(small), near(0.125)),
                          ElementsAre(near(large), near(0.5)), ElementsAre(near(1), 1)));
  EXPECT_THAT(cubes.sim.array("sieved"),
              ElementsAre(ElementsAre(0.5, 0), ElementsAre(0.7, near(0.125)),
                          ElementsAre(0.95, near(0.5)), ElementsAre(2, 1)));
  EXPECT_THAT(cubes.sim.vector("sieved"),
              ElementsAre(4, near(-0.125 * std::log10(small) - 0.375 * std::log10(large)),
                          near(small), near(large), near(1), 0,
                          near(-0.125 * std::log(small) - 0.375 * std::log(large)), 0));
  EXPECT_THAT(cubes.sim.vector("first"),
              ElementsAre(2, near(1 - 0.75 * std::log(large / 0.7) / std::log(1 / 0.7)),
                          near(small), near(large), near(large), 0,
                          near(-0.4 * (0.25 * std::log(small) + 0.75 * std::log(large))), 0));
  EXPECT_THAT(read_file(scratch_path("curve")),
              HasSubstr("0 3\n1 0.629961 0.125\n2 0.90856 0.5\n3 1 1\n"));
}

// Rods of 1, 2 and 16 nodes: 3 of the 19 pass every size from two nodes up to the largest.
TEST(Breakage, SingleNodesCountByMassAndLieBelowTheFit)
{
  Simulation sim(block(19, 1, 1));
  sim.run("pair_style peridem/pmb\npair_coeff * * horizon 1.1 youngs 1 unbreakable" + COMPUTES +
          "peridem/cut plane -8.5 0 0 1 0 0\nperidem/cut plane -6.5 0 0 1 0 0\nrun 0");
  EXPECT_NEAR(sim.vector("breakage")[5], 1.0 / 19, 1e-15);
  EXPECT_NEAR(sim.vector("breakage")[7], 3, 1e-12);
}

TEST(Breakage, MistakesAreNamed)
{
  for (const auto &[words_given, message] : {std::pair{"cutoff -1", "cutoff"},
                                             {"sieves", "sieves"},
                                             {"cutof 1", "cutof"},
                                             {"size mesh", "volume or sieve"},
                                             {"ultimate 3", "below 3"}})
    EXPECT_THAT(Simulation(block(1, 1, 1))
                    .error_of(std::string("compute b all peridem/breakage ") + words_given),
                HasSubstr(message));
  Box reduced;
  reduced.units = "lj";
  EXPECT_THAT(Simulation(block(1, 1, 1), reduced).error_of(COMPUTES),
              HasSubstr("needs the keyword cutoff"));

  Simulation sim(moving(block(1, 1, 1), {-1, 0, 0}) + moving(block(1, 1, 1, {1, 0, 0}), {1, 0, 0}) +
                 block(2, 1, 1, {0, 5, 0}, 2));
  sim.run("pair_style peridem/pmb\npair_coeff * * horizon 1.1 youngs 1e-6 stretch 0.5" + COMPUTES);
  EXPECT_THAT(sim.error_of("fix move all nve\ntimestep 0.1\nfix mean all ave/time 2 3 6 "
                           "c_breakage[2] mode vector\nrun 6"),
              HasSubstr("from 1 rows to 2 while a fix was averaging"));
}
