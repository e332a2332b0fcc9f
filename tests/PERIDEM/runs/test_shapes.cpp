// SPDX-License-Identifier: GPL-2.0-only

#include "samples.h"

using testing::DoubleNear;
using testing::ElementsAre;

namespace {

const V3 ODD_AXIS{0.48, 0.6, 0.64};
const std::string BONDS = "pair_style peridem/pmb\npair_coeff * * horizon 1.5 youngs 1 unbreakable\n";
const std::string SIEVE = "compute sieved all peridem/breakage size sieve cutoff 0.1\n";

auto near(double value)
{
  return DoubleNear(value, 1e-6);
}

/// The sieve size of a plate of unit cells that goes through along the diagonal.
double diagonally(int wide, int thick)
{
  return 1 + (wide + thick - 2) / std::sqrt(2);
}

/// Across all ranks, and at a corner of the box, through which it may reach.
Sample wrapped(Sample sample, const V3 &shift, double period)
{
  for (TestNode &node : sample)
    for (int k = 0; k < 3; ++k) node.x[k] = std::remainder(node.x[k] + shift[k], period);
  return sample;
}

}    // namespace

TEST(Shapes, TurnedBoxesSieveAsTheirSidesSay)
{
  const Sample sample = turned(block(16, 4, 3, {0, -8, 0}, 1), ODD_AXIS, 0.4) +
      turned(block(9, 8, 2, {6, 8, 0}, 2), ODD_AXIS, 2) + block(1, 1, 1, {-9, 9, 9}, 3);
  const auto curve =
      ElementsAre(ElementsAre(near(1), near(1.0 / 337)), ElementsAre(near(4), near(193.0 / 337)),
                  ElementsAre(near(diagonally(8, 2)), 1));
  for (const bool periodic : {false, true}) {
    Box box;
    box.boundary = periodic ? "p p p" : "f f f";
    Simulation sim(periodic ? wrapped(sample, {19, 11, 20}, 40) : sample, box);
    sim.run(BONDS + SIEVE + "run 0");
    EXPECT_THAT(sim.array("sieved"), curve);

    // A size is that of the unloaded piece.
    std::vector<V3> x = sim.positions();
    for (V3 &each : x) each = 0.99 * each;
    sim.set_positions(x);
    EXPECT_THAT(sim.array("sieved"), curve);
  }
}

// By volume, each of these cuts would halve the pieces.
TEST(Shapes, OnlyACutAlongARodLetsItPassAFinerSieve)
{
  Simulation sim(block(24, 4, 4));
  sim.run(BONDS + SIEVE + "peridem/cut plane 0 0 0 1 0 0\nrun 0");
  EXPECT_THAT(sim.vector("sieved"), ElementsAre(2, near(0), near(4), near(4), near(4), 0, near(0), 0));
  sim.run("peridem/cut plane 0 0 0 0 1 0\nperidem/cut plane 0 0 0 0 0 1\nrun 0");
  EXPECT_THAT(sim.vector("sieved"),
              ElementsAre(8, near(1 - std::log(20) / std::log(40)), near(2), near(2), near(2), 0,
                          near(0.4 * std::log(2)), 0));
}

TEST(Shapes, In2DTheOpeningIsASlot)
{
  Sample sample = turned(block(20, 5, 1), {0, 0, 1}, 0.7) + block(1, 1, 1, {-12, 12, 0}, 2);
  for (TestNode &node : sample) node.volume = 3;
  Simulation sim(sample, flat_box());
  sim.run("pair_style peridem/pmb thickness 3\npair_coeff * * horizon 1.5 youngs 1 unbreakable\n" +
          SIEVE + "run 0");
  EXPECT_THAT(sim.array("sieved"),
              ElementsAre(ElementsAre(near(1), near(1.0 / 101)), ElementsAre(near(5), 1)));
}

TEST(Shapes, SieveSizesHaveTheSameBitsOnAnyRanks)
{
  Random random(11);
  Sample sample = turned(ball(14), ODD_AXIS, 1);
  for (TestNode &node : sample) {
    node.x = node.x + random.vector(0.05);
    node.volume = random.between(0.8, 1.2);
  }
  std::string cuts;
  for (int k = 0; k < 4; ++k)
    cuts += words("peridem/cut plane", random.vector(3), random.direction(), "\n");
  const auto sizes = [&](MPI_Comm ranks) {
    Simulation sim(wrapped(sample, {3, 18, 0}, 40), {{-20, -20, -20}, {20, 20, 20}, "p p p"}, ranks);
    sim.run(BONDS + SIEVE + cuts + "run 0");
    std::vector<double> found;
    for (const std::vector<double> &row : sim.array("sieved")) found.push_back(row[0]);
    return found;
  };
  const std::vector<double> alone = sizes(MPI_COMM_SELF);
  EXPECT_GE(alone.size(), 8);
  EXPECT_EQ(sizes(MPI_COMM_WORLD), alone);
}
