// SPDX-License-Identifier: GPL-2.0-only

// The linear state-based solid.

#include "samples.h"

#include <numeric>
#include <utility>

using testing::HasSubstr;

namespace {

constexpr double YOUNGS = 2, STRAIN = 1e-5;

double shear_modulus(double nu)
{
  return YOUNGS / (2 * (1 + nu));
}
/// In 2D, against a change of area in plane stress.
double bulk_modulus(double nu, int dimension = 3)
{
  return dimension == 3 ? YOUNGS / (3 * (1 - 2 * nu)) : YOUNGS / (2 * (1 - nu));
}

std::string solid(double nu, const std::string &more, const std::string &options = "",
                  int dimension = 3)
{
  return words("pair_style peridem/lps", options, dimension == 2 ? "thickness 1" : "",
               "\npair_coeff * * youngs", YOUNGS, "poisson", nu, more, "\n");
}

struct Expected {
  std::vector<V3> forces;
  double energy = 0;
};

/// Silling's force state, split into dilatation and deviatoric extension, by brute force.
Expected force_state(const Sample &sample, const std::vector<V3> &x, double horizon, bool conic,
                     double nu, int d)
{
  const double k = bulk_modulus(nu, d), alpha = d * (d + 2) * shear_modulus(nu);
  Expected result{std::vector<V3>(x.size())};
  for (std::size_t i = 0; i < x.size(); ++i) {
    const auto over_family = [&](const auto &visit) {
      for (std::size_t j = 0; j < x.size(); ++j) {
        const double xi = norm(sample[j].x - sample[i].x);
        if (j != i && sample[j].grain == sample[i].grain && xi <= horizon)
          visit(j, xi, norm(x[j] - x[i]) - xi,
                (conic ? 1 - xi / horizon : 1) / xi * sample[j].volume);
      }
    };
    double m = 0, theta = 0;
    over_family([&](int, double xi, double, double w) {
      m += w * xi * xi;
    });
    over_family([&](int, double xi, double e, double w) {
      theta += d / m * w * xi * e;
    });
    result.energy += k / 2 * theta * theta * sample[i].volume;
    over_family([&](int j, double xi, double e, double w) {
      const double deviatoric = e - theta * xi / d;
      const V3 force = (d * k * theta * xi + alpha * deviatoric) / m * w * sample[i].volume /
          (xi + e) * (x[j] - x[i]);
      result.forces[i] = result.forces[i] + force;
      result.forces[j] = result.forces[j] - force;
      result.energy += alpha / (2 * m) * w * deviatoric * deviatoric * sample[i].volume;
    });
  }
  return result;
}

std::vector<V3> displaced(const Sample &sample, double size, int dimension = 3)
{
  Random random(4);
  std::vector<V3> x = positions_of(sample);
  for (V3 &each : x) {
    each = (1 + size / 3) * each + random.vector(size);
    if (dimension == 2) each[2] = 0;
  }
  return x;
}

/// Of a standing wave along x in a periodic bar, from how far it has swung back.
double wave_speed(double nu, const V3 &direction, double guess)
{
  constexpr double LENGTH = 40, K = 2 * M_PI / LENGTH;
  const Sample sample = block(LENGTH, 8, 8);
  Simulation sim(sample, {{-LENGTH / 2, -4, -4}, {LENGTH / 2, 4, 4}, "p p p"});
  sim.run(solid(nu, "horizon 3.015 stretch 0.01", "correction volume") +
          "fix move all nve\nfix dt all peridem/timestep 0.8\nrun 0");
  std::vector<V3> x = positions_of(sample);
  for (V3 &each : x) each = each + STRAIN * std::cos(K * each[0]) * direction;
  sim.set_positions(x);
  sim.run(words("run", std::lround(0.5 / (K * guess * sim.dt()))));
  const double swing =
      dot(sim.positions()[0] - sample[0].x, direction) / dot(x[0] - sample[0].x, direction);
  return std::acos(swing) / (K * sim.step() * sim.dt());
}

}    // namespace

TEST(StateSolid, ForcesEnergyAndVirialAreThoseOfSillingsForceState)
{
  for (int dimension : {2, 3})
    for (double nu : {0.0, 0.45}) {
      const bool conic = (nu > 0) == (dimension == 2);
      const Sample sample = irregular_sample(6, dimension);
      const std::vector<V3> x = displaced(sample, 0.02, dimension);
      Simulation sim(sample, dimension == 2 ? flat_box() : Box{});
      sim.run(solid(nu, words("horizon 2.6 unbreakable profile", conic ? "conic" : "constant"), "",
                    dimension) +
              "compute pe all pe/atom\ncompute stress all stress/atom NULL pair\ncompute sum all "
              "reduce sum c_pe c_stress[4]\n"
              "thermo_style custom pe c_sum[*]\nrun 0");
      sim.set_positions(x);
      sim.run("run 0");
      const Expected wanted = force_state(sample, x, 2.6, conic, nu, dimension);
      double virial = 0;
      for (std::size_t i = 0; i < x.size(); ++i) virial += x[i][0] * wanted.forces[i][1];
      SCOPED_TRACE(words(dimension, nu));
      EXPECT_LT(relative_error(sim.forces(), wanted.forces), 1e-11);
      EXPECT_NEAR(sim.energies()[Simulation::BOND], wanted.energy, 1e-11 * wanted.energy);
      EXPECT_THAT(sim.vector("sum"),
                  testing::Pointwise(testing::DoubleNear(1e-11), {wanted.energy, -virial}));
    }
}

// An endless bar of 8 by 8 nodes is stretched, and its sides come to rest.
TEST(StateSolid, ASmallBarHasItsModuliWithTheSurfaceCorrectionAndAWarningWithout)
{
  const Sample sample = block(10, 8, 8);
  const Box box{{-5, -12, -12}, {5, 12, 12}, "p f f"};
  for (const char *horizon : {"horizon 2.015", "horizon 3.015"})
    for (double nu : {0.08, 0.4}) {
      SCOPED_TRACE(words(horizon, nu));
      Simulation sim(sample, box);
      sim.run(
          solid(nu, words(horizon, "stretch 0.01"), "correction surface") +
          "fix move all nve\nfix calm all viscous 0.5\nfix dt all peridem/timestep 0.8\nrun 0\n" +
          words("change_box all x scale", 1 + STRAIN, "remap\nrun 200"));
      const std::vector<V3> x = sim.positions();
      double before = 0, after = 0;
      for (std::size_t i = 0; i < x.size(); ++i) {
        before += sample[i].x[1] * sample[i].x[1];
        after += sample[i].x[1] * x[i][1];
      }
      EXPECT_NEAR(2 * sim.energies()[Simulation::BOND] / (sample.size() * STRAIN * STRAIN), YOUNGS,
                  0.04 * YOUNGS);
      EXPECT_NEAR((1 - after / before) / STRAIN, nu, 0.01);
      EXPECT_THAT(sim.log(), testing::Not(HasSubstr("needs correction surface")));
    }
  for (const char *correction : {"", "correction volume"}) {
    Simulation sim(sample, box);
    sim.run(solid(0.08, "horizon 2.015 stretch 0.01", correction) + "run 0");
    EXPECT_THAT(sim.log(), HasSubstr("peridem/lps needs correction surface"));
  }
}

// That style weights the outermost bonds by its lattice constant, so it is given a tiny one.
TEST(StateSolid, ForcesAreThoseOfPeriLps)
{
  const Styles usual = std::exchange(styles, Styles::PLAIN);
  Simulation theirs;
  styles = usual;
  theirs.run(
      words("units si\nboundary f f f\natom_style peri\natom_modify map array\nlattice sc 1\n"
            "region box block -9 9 -9 9 -9 9\ncreate_box 1 box\nregion cube block -4.5 4.5 -4.5 "
            "4.5 -4.5 4.5\n"
            "create_atoms 1 region cube\nset group all density 1\nset group all volume 1\nlattice "
            "sc 1e-3\n"
            "neighbor 0.4 bin\npair_style peri/lps\npair_coeff * *",
            bulk_modulus(0.08), shear_modulus(0.08), "3.015 1 0\nrun 0"));
  Sample sample;
  for (const V3 &x : theirs.positions()) sample.push_back({x});
  ASSERT_EQ(sample.size(), 729U);
  Simulation ours(sample);
  ours.run(words("pair_style peridem/lps\npair_coeff * * horizon 3.015 stretch 1 poisson 0.08 bulk",
                 bulk_modulus(0.08), "\nrun 0"));
  for (Simulation *sim : {&ours, &theirs}) {
    sim->set_positions(displaced(sample, 0.02));
    sim->run("run 0");
  }
  EXPECT_LT(relative_error(ours.forces(), theirs.forces()), 1e-11);
}

TEST(StateSolid, ModuliAndWaveSpeedsAreTheMaterials)
{
  for (double nu : {0.08, 0.25, 0.4}) {
    const auto energy = [nu](const V3 &strain) {
      Simulation sim(block(8, 8, 8), {{-4, -4, -4}, {4, 4, 4}, "p p p"});
      sim.run(solid(nu, "horizon 3.015 stretch 0.01", "correction volume") +
              words("run 0\nchange_box all x scale", 1 + STRAIN * strain[0], "y scale",
                    1 + STRAIN * strain[1], "z scale", 1 + STRAIN * strain[2], "remap\nrun 0"));
      return sim.energies()[Simulation::BOND] / (512 * STRAIN * STRAIN);
    };
    const double k = bulk_modulus(nu), mu = shear_modulus(nu), p = std::sqrt(k + 4 * mu / 3),
                 s = std::sqrt(mu);
    const double ratios[] = {energy({1, 1, 1}) / 4.5 / k, energy({1, -1, 0}) / 2 / mu,
                             wave_speed(nu, {1, 0, 0}, p) / p, wave_speed(nu, {0, 1, 0}, s) / s};
    RecordProperty(words(nu), words(ratios[0], ratios[1], ratios[2], ratios[3]));
    EXPECT_THAT(ratios, testing::Each(testing::DoubleNear(1, 0.03))) << nu;
  }
}

// The bonds across a plane are at the critical stretch, and no others are stretched.
TEST(StateSolid, TheCriticalStretchStoresTheFractureEnergy)
{
  constexpr double HORIZON = 1.7, GC = 1e-3, NU = 0.45;
  constexpr int RINGS = 300, LAYERS = 100;
  for (int d : {2, 3})
    for (bool conic : {false, true}) {
      Simulation sim(block(2, 1, 1), d == 2 ? flat_box() : Box{});
      sim.run(solid(NU,
                    words("horizon", HORIZON, "gc", GC, "profile", conic ? "conic" : "constant"),
                    "", d) +
              "run 0");
      const std::string log = sim.log();
      const double s0 = std::stod(log.substr(log.find("s0 = ") + 5)),
                   alpha = d * (d + 2) * shear_modulus(NU);
      double energy = 0;
      for (int layer = 0; layer < LAYERS; ++layer) {
        double across = 0, all = 0;
        for (int ring = 0; ring < RINGS; ++ring) {
          const double xi = (ring + 0.5) / RINGS,
                       cosine = std::min(1.0, (layer + 0.5) / LAYERS / xi);
          const double weight = (conic ? 1 - xi : 1) * std::pow(xi, d);
          across += weight * (d == 3 ? (1 - cosine) / 2 : std::acos(cosine) / M_PI);
          all += weight;
        }
        const double theta = d * s0 * across / all;
        energy += ((bulk_modulus(NU, d) - alpha / (d * d)) * theta * theta +
                   alpha * s0 * s0 * across / all) *
            HORIZON / LAYERS;
      }
      EXPECT_NEAR(energy, GC, 2e-4 * GC) << d << conic;
    }
}

// The top layer is lifted until its bonds are just at their limit, and then just beyond.
TEST(StateSolid, WhatBrokenBondsHeldGoesToTheLedger)
{
  for (double nu : {0.0, 0.4}) {
    const Sample sample = block(4, 4, 3);
    Simulation sim(sample);
    sim.run(solid(nu, "horizon 1.5 stretch 0.01") + "run 0");
    const auto total_at = [&](double lift) {
      std::vector<V3> x = positions_of(sample);
      for (V3 &each : x) each[2] += each[2] > 0.5 ? lift : 0;
      sim.set_positions(x);
      sim.run("run 0");
      return sim.energies()[Simulation::BOND] + sim.energies()[Simulation::FRACTURE];
    };
    const double before = total_at(0.01 - 1e-10);
    EXPECT_NEAR(total_at(0.01 + 1e-10), before, 1e-6 * before) << nu;
    EXPECT_EQ(sim.bonds()[1], 16);
  }
}

TEST(StateSolid, TheLedgerOfACrushCloses)
{
  for (double nu : {0.08, 0.4}) {
    Simulation sim(crush_sample(), {{-9, -9, -9}, {9, 9, 9}});
    sim.run(words("pair_style hybrid/overlay peridem/lps peridem/contact\npair_coeff * * "
                  "peridem/lps horizon 2.015 youngs 1 "
                  "stretch 0.01 poisson",
                  nu,
                  "\npair_coeff * * peridem/contact factor 4 friction 0.5 damping 0.1\n"
                  "fix walls all wall/peridem zlo -7.5 zhi 7.5 velocity 0 0 -0.01 zcylinder 0 0 "
                  "8.9\nfix move all nve\n"
                  "fix dt all peridem/timestep 0.8 adapt 20 until 400\nrun 100000"));
    const std::vector<double> e = sim.energies();
    EXPECT_GT(sim.bonds()[1], 1000);
    EXPECT_NEAR(std::accumulate(e.begin(), e.begin() + Simulation::WALL_WORK, sim.kinetic_energy()),
                e[Simulation::WALL_WORK], 0.005 * e[Simulation::WALL_WORK])
        << nu;
  }
}

TEST(StateSolid, TheLedgerHasTheWorkOfFixDeform)
{
  Simulation sim(block(6, 6, 6), {{-3, -3, -3}, {3, 3, 3}, "p p p"});
  sim.run(solid(0.4, "horizon 2.015 stretch 0.1") +
          "fix move all nve\ntimestep 0.1\nfix strain all deform 1 z scale 0.99 remap x\nrun 100");
  const std::vector<double> e = sim.energies();
  EXPECT_NEAR(e[Simulation::BOX_WORK], e[Simulation::BOND], 0.005 * e[Simulation::BOND]);
}

// Some are thin from the start, and others are what cuts leave of a block. Verlet's energy ripples with the
// fastest modes, so it is the mean square speed that must not grow.
TEST(StateSolid, ChipsAndLooseNodesStayStable)
{
  Random random(2);
  Sample sample = block(6, 6, 6) + block(5, 5, 1, {0, 0, 8}, 2) + block(6, 1, 1, {0, 0, -8}, 3) +
      block(2, 1, 1, {9, 0, 0}, 4) + block(1, 1, 1, {-9, 0, 0}, 5);
  for (TestNode &node : sample) node.v = random.vector(1e-5);
  for (double nu : {0.0, 0.45}) {
    Simulation sim(sample);
    sim.run(solid(nu, "horizon 3.015 unbreakable") +
            "fix move all nve\nfix dt all peridem/timestep 1\nrun 0\n"
            "peridem/cut plane 0 0 2 0 0 1\nperidem/cut plane 0 2 0 0 1 0\nperidem/cut plane 1 0 0 "
            "1 0 0\nrun 0");
    const double initial = sim.kinetic_energy();
    for (int part = 0; part < 10; ++part) {
      sim.run("run 100 pre no post no");
      ASSERT_LT(sim.kinetic_energy(), initial) << nu;
      ASSERT_GT(sim.energies()[Simulation::BOND], 0) << nu;
    }
  }
}

TEST(StateSolid, EachTypeHasItsOwnBulkModulus)
{
  Sample sample = block(16, 3, 3);
  for (TestNode &node : sample) node.type = node.x[0] < 0 ? 1 : 2;
  Simulation sim(sample);
  sim.run(R"(pair_style peridem/lps
    pair_coeff 1 1 horizon 2.015 bulk 1 poisson 0.1 unbreakable
    pair_coeff 2 2 horizon 2.015 bulk 5 poisson 0.4 unbreakable
    run 0)");
  std::vector<V3> x = positions_of(sample);
  for (V3 &each : x) each = (1 + STRAIN) * each;
  sim.set_positions(x);
  sim.run("run 0");
  EXPECT_NEAR(sim.energies()[Simulation::BOND] / (4.5 * STRAIN * STRAIN), 72 * (1 + 5), 1e-6);
}

TEST(StateSolid, MistakesAreNamed)
{
  const std::pair<std::string, const char *> cases[] = {
      {solid(0.46, "horizon 3 unbreakable"), "from 0 to 0.45"},
      {solid(-0.1, "horizon 3 unbreakable"), "from 0 to 0.45"},
      {"pair_style peridem/lps\npair_coeff * * horizon 3 youngs 1 unbreakable",
       "needs the keyword poisson"},
      {"pair_style peridem/pmb\npair_coeff * * horizon 3 youngs 1 poisson 0.1",
       "needs pair style peridem/lps"},
      {"pair_style hybrid/overlay peridem/pmb peridem/lps\npair_coeff * * peridem/pmb horizon 3 "
       "youngs 1 unbreakable\n"
       "pair_coeff * * peridem/lps horizon 3 youngs 1 unbreakable poisson 0.1\nrun 0",
       "cannot be combined"}};
  for (const auto &[script, message] : cases)
    EXPECT_THAT(Simulation(block(2, 2, 2)).error_of(script), HasSubstr(message));
}
