// SPDX-License-Identifier: GPL-2.0-only

// Whether the discrete bonds add up to the material that was asked for.

#include "samples.h"

#include <numeric>

namespace {

constexpr double YOUNGS = 2, GC = 1e-4, STRAIN = 1e-5;

std::vector<V3> mapped(const Sample &sample, const V3 &strain)
{
  std::vector<V3> x = positions_of(sample);
  for (V3 &position : x)
    for (int k = 0; k < 3; ++k) position[k] *= 1 + strain[k];
  return x;
}

struct Measured {
  double youngs, gc;
};

/// In a sample that is periodic along the crack, and long enough across it to have an interior.
Measured measure(int dimension, const std::string &profile, const std::string &correction,
                 double horizon)
{
  const int side = 2 * std::lround(horizon) + 4, depth = dimension == 3 ? side : 1;
  const Sample sample = block(side, side, depth);
  Box box{{-30, -side / 2.0, -depth / 2.0}, {30, side / 2.0, depth / 2.0}, "f p p", dimension};
  Simulation sim(sample, box);
  sim.run(
      words("pair_style peridem/pmb correction", correction, dimension == 2 ? "thickness 1" : ""));
  sim.run(words("pair_coeff * * horizon", horizon, "youngs", YOUNGS, "gc", GC, "profile", profile));
  sim.run("compute pe all pe/atom\ncompute sum all reduce sum c_pe\nthermo_style custom pe "
          "c_sum\nrun 0");

  // A dilation stores 9 k s^2 / 2 = 3 E s^2, or E s^2 / (1 - nu) = 1.5 E s^2 in plane stress.
  const double grow = 1 + STRAIN;
  sim.run(words("change_box all x scale", grow, "y scale", grow,
                dimension == 3 ? words("z scale", grow) : "", "remap\nrun 0"));
  const double youngs =
      sim.per_atom("pe")[sample.size() / 2] / ((dimension == 3 ? 3 : 1.5) * STRAIN * STRAIN);

  // Opening the halves breaks every bond between them.
  std::vector<V3> x = sim.positions();
  for (V3 &position : x) position[0] += position[0] > 0 ? 1.5 : 0;
  sim.set_positions(x);
  sim.run(words("comm_modify cutoff", horizon + 2.2, "\nrun 0"));
  return {youngs, sim.energies()[Simulation::FRACTURE] / (side * depth)};
}

}    // namespace

TEST(Material, YoungsModulusAndFractureEnergyConverge)
{
  for (int dimension : {2, 3})
    for (const char *profile : {"constant", "conic"}) {
      SCOPED_TRACE(words(dimension, profile));
      std::vector<double> youngs_error, gc_error;
      for (double horizon : {2, 4, 8}) {
        if (dimension == 3) horizon *= 0.75;
        const Measured found = measure(dimension, profile, "volume", horizon);
        youngs_error.push_back(std::fabs(found.youngs / YOUNGS - 1));
        gc_error.push_back(std::fabs(found.gc / GC - 1));
      }
      // Lattice sums scatter, so the order is judged over both doublings: better than first.
      for (const std::vector<double> &error : {youngs_error, gc_error}) {
        EXPECT_LT(error[2], error[0] / 4) << words(error[0], error[1], error[2]);
        EXPECT_LT(error[2], 0.02);
      }
    }
}

TEST(Material, ThreeSpacingsGive122Bonds)
{
  Simulation sim(block(8, 8, 8), {{-4, -4, -4}, {4, 4, 4}, "p p p"});
  sim.run("pair_style peridem/pmb\npair_coeff * * horizon 3 youngs 1 stretch 0.01\nrun 0");
  EXPECT_EQ(sim.bonds()[0], 512 * 122 / 2);
}

TEST(Material, ACorrectedSphereStoresTheContinuumsEnergy)
{
  const Sample sample = ball(12);
  const auto ratio = [&sample](const std::string &correction, const std::string &profile) {
    Simulation sim(sample);
    sim.run(words("pair_style peridem/pmb correction", correction,
                  "\npair_coeff * * horizon 3.015 youngs", YOUNGS, "unbreakable profile", profile,
                  "\nrun 0"));
    sim.set_positions(mapped(sample, {STRAIN, STRAIN, STRAIN}));
    sim.run("run 0");
    return sim.energies()[Simulation::BOND] / (3 * YOUNGS * STRAIN * STRAIN * sample.size());
  };
  EXPECT_NEAR(ratio("surface", "constant"), 1, 0.03);
  EXPECT_NEAR(ratio("surface", "conic"), 1, 0.03);
  EXPECT_LT(ratio("none", "constant"), 0.85);
}

// The bar is periodic along its length. It is stretched, and left to contract sideways.
TEST(Material, ACorrectedBarShowsYoungsModulus)
{
  struct Case {
    int dimension;
    const char *profile;
  };
  for (const auto &[dimension, profile] :
       {Case{3, "constant"}, Case{3, "conic"}, Case{2, "constant"}, Case{2, "conic"}}) {
    const int depth = dimension == 3 ? 8 : 1;
    Simulation sim(block(10, 8, depth),
                   {{-5, -9, -9}, {5, 9, 9}, dimension == 3 ? "p f f" : "p f p", dimension});
    sim.run(
        words("pair_style peridem/pmb correction surface", dimension == 2 ? "thickness 1" : ""));
    sim.run(words("pair_coeff * * horizon 3.015 youngs", YOUNGS, "unbreakable profile", profile));
    sim.run("fix move all nve\nfix dt all peridem/timestep 0.8\nfix settle all viscous 0.6\nrun 0");
    sim.run(words("change_box all x scale", 1 + STRAIN, "remap\nrun 400"));
    const double energy = sim.energies()[Simulation::BOND];
    EXPECT_LT(sim.kinetic_energy(), 1e-9 * energy);
    EXPECT_NEAR(energy / (STRAIN * STRAIN * 10 * 8 * depth / 2), YOUNGS, 0.05 * YOUNGS)
        << dimension << "D " << profile;
  }
}

TEST(Material, SurfaceCorrectionCopesWithASheetAndAPair)
{
  const Sample sample =
      block(7, 7, 1) + block(2, 1, 1, {0, 0, 8}, 2) + block(1, 1, 1, {0, 0, -8}, 3);
  Simulation sim(sample);
  sim.run("pair_style peridem/pmb correction surface\npair_coeff * * horizon 3.015 youngs 1 "
          "unbreakable\nrun 0");
  sim.set_positions(mapped(sample, {STRAIN, STRAIN, 0}));
  sim.run("run 0");
  EXPECT_NEAR(sim.forces()[49][0], 20 * 12 / (M_PI * std::pow(3.015, 4)) * STRAIN,
              1e-12);    // at the largest factor
  EXPECT_LT(norm(sum(sim.forces())), 1e-15);
}

TEST(Material, WeibullStrengthsFollowTheirDistribution)
{
  constexpr double MODULUS = 3, S0 = 0.02;
  Sample sample;
  for (const TestNode &place : block(12, 12, 12))
    sample = sample + block(2, 1, 1, 3 * place.x, sample.size() / 2 + 1);
  const auto damage_at = [&](double stretch, int seed) {
    Simulation sim(sample);
    sim.run(words("pair_style peridem/pmb\npair_coeff * * horizon 1.1 youngs 1 stretch", S0,
                  "weibull", MODULUS, seed, "\nrun 0"));
    sim.set_positions(mapped(sample, {stretch, 0, 0}));
    sim.run("run 0");
    return sim.damage();
  };
  for (double load : {0.5, 1.0, 1.5}) {
    const std::vector<double> damage = damage_at(load * S0, 7);
    const double wanted = 1 - std::exp(-std::pow(load * std::tgamma(1 + 1 / MODULUS), MODULUS));
    EXPECT_NEAR(std::accumulate(damage.begin(), damage.end(), 0.0) / damage.size(), wanted,
                3.5 * std::sqrt(wanted * (1 - wanted) / 1728));
  }
  EXPECT_EQ(damage_at(S0, 7), damage_at(S0, 7));
  EXPECT_NE(damage_at(S0, 7), damage_at(S0, 8));
}

TEST(Material, AWeakInterfaceBreaksAlone)
{
  Sample sample = block(8, 3, 3);
  for (TestNode &node : sample) node.type = node.x[0] < 0 ? 1 : 2;
  Simulation sim(sample);
  sim.run(R"(pair_style peridem/pmb
    pair_coeff * * horizon 1.1 youngs 1 stretch 0.05
    pair_coeff 1 2 horizon 1.1 youngs 1 stretch 0.01
    run 0)");
  sim.set_positions(mapped(sample, {0.02, 0, 0}));
  sim.run("run 0");
  EXPECT_EQ(sim.bonds()[1], 9);
  const std::vector<double> damage = sim.damage();
  for (std::size_t k = 0; k < sample.size(); ++k)
    EXPECT_EQ(damage[k] > 0, std::fabs(sample[k].x[0]) < 1);
}
