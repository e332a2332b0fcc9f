// SPDX-License-Identifier: GPL-2.0-only

#include "samples.h"

#include <map>
#include <set>

using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;

namespace {

const V3 ODD_AXIS{0.48, 0.6, 0.64};
const std::string BONDS =
    "pair_style peridem/pmb\npair_coeff * * horizon 1.5 youngs 1 unbreakable\n";
const std::string FLAT_BONDS =
    "pair_style peridem/pmb thickness 3\npair_coeff * * horizon 1.5 youngs 1 unbreakable\n";
const std::string SIEVE = "compute sieved all peridem/breakage size sieve cutoff 0.1\n";

const std::string LISTS = R"(
  compute fragment all peridem/fragment/atom
  compute pieces all peridem/fragment/local
  compute fabric all peridem/contact/local between fragments
)";

namespace piece {
  enum { ID, GRAIN, TYPE, MASS, DIAMETER, OPENING, AXES, SPHERICITY = AXES + 3, PARTNERS, NODES };
  enum { CENTRE = NODES + 1, DIRECTIONS = CENTRE + 3 };
}    // namespace piece
namespace contact {
  enum { A, B, FORCE, CENTRE_A = FORCE + 3, CENTRE_B = CENTRE_A + 3, PAIRS = CENTRE_B + 3 };
  enum { POINT = PAIRS + 1, NORMAL = POINT + 3 };
}    // namespace contact

auto near(double value)
{
  return DoubleNear(value, 1e-6);
}

/// The sieve size of a plate of unit cells that goes through along the diagonal.
double diagonally(int wide, int thick)
{
  return 1 + (wide + thick - 2) / std::sqrt(2);
}

V3 nearest_image(V3 x, double period)
{
  for (double &length : x) length = std::remainder(length, period);
  return x;
}

/// Shifted, in a periodic box around the origin.
Sample wrapped(Sample sample, const V3 &shift, double period)
{
  for (TestNode &node : sample) node.x = nearest_image(node.x + shift, period);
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
  EXPECT_THAT(sim.vector("sieved"),
              ElementsAre(2, near(0), near(4), near(4), near(4), 0, near(0), 0));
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
  sim.run(FLAT_BONDS + SIEVE + "run 0");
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
  const V3 centre{3, 16, 0};
  std::string cuts;
  for (int k = 0; k < 4; ++k)
    cuts += words("peridem/cut plane", centre + random.vector(3), random.direction(), "\n");
  const auto sizes = [&](MPI_Comm ranks) {
    Simulation sim(wrapped(sample, centre, 40), {{-20, -20, -20}, {20, 20, 20}, "p p p"}, ranks);
    sim.run(BONDS + SIEVE + cuts + "run 0");
    std::vector<double> found;
    for (const std::vector<double> &row : sim.array("sieved")) found.push_back(row[0]);
    return found;
  };
  const std::vector<double> shared = sizes(MPI_COMM_WORLD);
  EXPECT_GE(shared.size(), 8);
  if (!is_first_rank()) return;
  EXPECT_EQ(sizes(MPI_COMM_SELF), shared);
}

// A box has the second moments of an ellipsoid whose axes are sqrt(5/3) times its sides.
TEST(Shapes, AFragmentsRowDescribesIt)
{
  using namespace piece;
  const V3 shift{19, 11, 20};
  Sample sample = turned(block(16, 4, 3, {}, 7), ODD_AXIS, 0.4) + block(1, 1, 1, {-9, 9, 9}, 3);
  for (TestNode &node : sample) node.density = 2;
  sample[0].type = 2;
  Simulation sim(wrapped(sample, shift, 40), {{-20, -20, -20}, {20, 20, 20}, "p p p"});
  sim.run(BONDS + LISTS + "group one id 193\ncompute some one peridem/fragment/local\nrun 0");
  const Simulation::Rows rows = sim.local("pieces");
  ASSERT_EQ(rows.size(), 2);
  const double k = std::sqrt(5.0 / 3);
  EXPECT_THAT(std::vector<double>(&rows[0][ID], &rows[0][CENTRE]),
              ElementsAre(1, 7, 2, near(384), near(std::cbrt(6 * 192 / M_PI)), near(4),
                          near(16 * k), near(4 * k), near(3 * k), near(std::cbrt(12.0 / 256)), 0,
                          192));
  EXPECT_LT(norm(nearest_image(vector_at(rows[0], CENTRE) - shift, 40)), 1e-12);
  for (int axis = 0; axis < 3; ++axis) {
    V3 side;
    side[axis] = 1;
    const V3 found = vector_at(rows[0], DIRECTIONS + 3 * axis);
    EXPECT_NEAR(std::abs(dot(found, rotate(side, ODD_AXIS, 0.4))), 1, 1e-12);
  }
  EXPECT_THAT(std::vector<double>(&rows[1][ID], &rows[1][DIRECTIONS]),
              ElementsAre(193, 3, 1, near(2), near(std::cbrt(6 / M_PI)), near(1), near(k), near(k),
                          near(k), near(1), 0, 1, near(10), testing::_, near(-11)));
  EXPECT_THAT(sim.local("some"), ElementsAre(rows[1]));
}

// A rectangle has the second moments of an ellipse whose axes are sqrt(4/3) times its sides.
TEST(Shapes, In2DAFragmentIsAnEllipse)
{
  using namespace piece;
  Sample sample = turned(block(20, 5, 1), {0, 0, 1}, 0.7);
  for (TestNode &node : sample) node.volume = 3;
  Simulation sim(sample, flat_box());
  sim.run(FLAT_BONDS + LISTS + "run 0");
  const std::vector<double> row = sim.local("pieces").at(0);
  const double k = std::sqrt(4.0 / 3);
  EXPECT_THAT(std::vector<double>(&row[OPENING], &row[PARTNERS]),
              ElementsAre(near(5), near(20 * k), near(5 * k), 0, near(0.5)));
  EXPECT_THAT(vector_at(row, DIRECTIONS), IsNear(V3(std::cos(0.7), std::sin(0.7), 0), 1e-12));
}

// The upper half of a cut bar is pushed into the lower one, and slides over it.
TEST(Shapes, TwoHalvesOfAGrainTouchOnTheCut)
{
  using namespace contact;
  const Sample sample = block(12, 3, 4, {0, 2, 1});
  Simulation sim(sample);
  sim.run(pair_script("horizon 1.5 youngs 1 unbreakable", "friction 0.5", "", "viscous") + LISTS +
          "compute chains all peridem/contact/local between grains\n"
          "peridem/cut plane 0 0 1 0 0 1\nrun 0");
  EXPECT_THAT(sim.local("fabric"), testing::IsEmpty());
  sim.run(R"(region upper block INF INF INF INF 1 INF units box
    group upper region upper
    displace_atoms upper move 0 0 -0.1 units box
    velocity upper set 1 0 0 units box
    run 0)");
  EXPECT_THAT(sim.local("chains"), testing::IsEmpty());
  const Simulation::Rows rows = sim.local("fabric");
  ASSERT_EQ(rows.size(), 1);
  V3 on_lower;
  const std::vector<V3> forces = sim.forces();
  for (std::size_t i = 0; i < sample.size(); ++i)
    if (sample[i].x[2] < 1) on_lower = on_lower + forces[i];
  ASSERT_GT(on_lower[0], -0.01 * on_lower[2]);
  EXPECT_THAT(vector_at(rows[0], FORCE), IsNear(on_lower, 1e-10 * norm(on_lower)));
  EXPECT_THAT(vector_at(rows[0], CENTRE_A), IsNear(V3(0, 2, 0), 1e-12));
  EXPECT_THAT(vector_at(rows[0], CENTRE_B), IsNear(V3(0, 2, 1.9), 1e-12));
  EXPECT_EQ(rows[0][PAIRS], 36);
  EXPECT_THAT(vector_at(rows[0], POINT), IsNear(V3(0, 2, 0.95), 1e-12));
  EXPECT_THAT(vector_at(rows[0], NORMAL), IsNear(V3(0, 0, -1), 1e-12));
}

// Rubble fills a periodic box. With no walls, a fragment's contacts are all the force that is left on it.
TEST(Shapes, ContactsBetweenFragmentsAreThoseOfAllPairs)
{
  using namespace contact;
  constexpr int SIDE = 12;
  Random random(5);
  Sample sample = block(SIDE, SIDE, SIDE);
  std::string cuts;
  for (int at : {-4, -1, 3})
    cuts += words("peridem/cut plane", at, "0 0 1 0 0\nperidem/cut plane 0", at,
                  "0 0 1 0\nperidem/cut plane 0 0", at, "0 0 1\n");
  Simulation sim(sample, {{-6, -6, -6}, {6, 6, 6}, "p p p"});
  sim.run(pair_script("horizon 1.1 youngs 1 unbreakable", "") + LISTS + cuts + "run 0");
  std::vector<V3> x = positions_of(sample);
  for (V3 &each : x) each = each + random.vector(0.05);
  sim.set_positions(x);
  sim.run("run 0");

  // The springs are linear and alike, so their forces go as the overlaps.
  struct Sums {
    V3 push, moment, first;
    double weight = 0, pairs = 0;
  };
  std::map<std::pair<int, int>, Sums> wanted;
  std::map<int, V3> unexplained;
  std::map<int, std::set<int>> partners;
  const std::vector<double> label = sim.per_atom("fragment");
  const std::vector<V3> forces = sim.forces();
  for (std::size_t i = 0; i < x.size(); ++i) {
    unexplained[label[i]] = unexplained[label[i]] + forces[i];
    for (std::size_t j = 0; j < x.size(); ++j) {
      if (label[i] >= label[j]) continue;
      const V3 apart = nearest_image(x[i] - x[j], SIDE), point = x[i] - 0.5 * apart;
      const double overlap = 1 - norm(apart);
      if (overlap <= 0) continue;
      Sums &sums = wanted[{label[i], label[j]}];
      if (sums.pairs++ == 0) sums.first = point;
      sums.push = sums.push + overlap / norm(apart) * apart;
      sums.moment = sums.moment + overlap * nearest_image(point - sums.first, SIDE);
      sums.weight += overlap;
      partners[label[i]].insert(label[j]);
      partners[label[j]].insert(label[i]);
    }
  }
  ASSERT_GT(wanted.size(), 70);

  const Simulation::Rows rows = sim.local("fabric");
  ASSERT_EQ(rows.size(), wanted.size());
  for (const std::vector<double> &row : rows) {
    const Sums &sums = wanted.at({row[A], row[B]});
    const V3 point = vector_at(row, POINT);
    EXPECT_EQ(row[PAIRS], sums.pairs);
    EXPECT_LT(norm(nearest_image(sums.first + 1 / sums.weight * sums.moment - point, SIDE)), 1e-10);
    EXPECT_THAT(vector_at(row, NORMAL), IsNear(1 / norm(sums.push) * sums.push, 1e-10));
    EXPECT_GT(dot(vector_at(row, CENTRE_A) - point, sums.push), 0);
    EXPECT_LT(dot(vector_at(row, CENTRE_B) - point, sums.push), 0);
    unexplained[row[A]] = unexplained[row[A]] - vector_at(row, FORCE);
    unexplained[row[B]] = unexplained[row[B]] + vector_at(row, FORCE);
  }
  for (const auto &[id, force] : unexplained) EXPECT_LT(norm(force), 1e-10) << id;
  const Simulation::Rows pieces = sim.local("pieces");
  ASSERT_EQ(pieces.size(), 27);
  for (const std::vector<double> &row : pieces)
    EXPECT_EQ(row[piece::PARTNERS], partners[row[piece::ID]].size());
}

TEST(Shapes, MistakesAreNamed)
{
  for (const auto &[given, message] : {std::pair{"fragment/local 3", "peridem/fragment/local"},
                                       {"contact/local fragments", "between"},
                                       {"contact/local between nodes", "grains or fragments"}})
    EXPECT_THAT(Simulation(block(1, 1, 1)).error_of(std::string("compute c all peridem/") + given),
                HasSubstr(message));
}
