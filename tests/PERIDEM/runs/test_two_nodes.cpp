// SPDX-License-Identifier: GPL-2.0-only

// Each force law on two nodes, against the formula written out.

#include "samples.h"

using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;

namespace {

const V3 N{0.6, 0.8, 0};    // from the second node to the first
const V3 T{-0.8, 0.6, 0};
constexpr double V1 = 0.7, V2 = 1.6, M1 = 3 * V1, M2 = 0.5 * V2, REDUCED = M1 * M2 / (M1 + M2);
constexpr double EPS = 3, E = 5, GC = 0.002, THICKNESS = 0.4;

Sample two_nodes(double distance, int second_grain, const V3 &velocity = {}, int second_type = 1)
{
  return {{distance * N, 1, velocity, V1, 3}, {{}, second_grain, {}, V2, 0.5, second_type}};
}

void place(Simulation &sim, double distance)
{
  sim.set_positions({distance * N, {}});
  sim.run("run 0");
}

void expect_force(Simulation &sim, const V3 &wanted)
{
  const double tolerance = 1e-11 * norm(wanted);
  EXPECT_THAT(sim.forces(), ElementsAre(IsNear(wanted, tolerance), IsNear(-1 * wanted, tolerance)));
}

struct BondCase {
  int dimension;
  const char *profile;
  double c, s0_squared, bulk;
};

const double XI = 1.2;
const BondCase BOND_CASES[] = {
    {3, "constant", 12 * E / (M_PI * std::pow(EPS, 4)), 5 * GC / (6 * E * EPS), E / 1.5},
    {3, "conic", 60 * E *(1 - XI / EPS) / (M_PI * std::pow(EPS, 4)), GC / (E * EPS), E / 1.5},
    {2, "constant", 9 * E / (M_PI * THICKNESS * std::pow(EPS, 3)), 4 * M_PI *GC / (9 * E * EPS), E},
    {2, "conic", 36 * E *(1 - XI / EPS) / (M_PI * THICKNESS * std::pow(EPS, 3)),
     5 * M_PI *GC / (9 * E * EPS), E}};

}    // namespace

TEST(TwoNodes, BondPullsStoresAndBreaksAsTabulated)
{
  for (const BondCase &bond : BOND_CASES)
    for (const std::string &modulus : {words("youngs", E), words("bulk", bond.bulk)}) {
      SCOPED_TRACE(words(bond.dimension, bond.profile, modulus));
      Simulation sim(two_nodes(XI, 1), bond.dimension == 2 ? flat_box() : Box{});
      sim.run("pair_style peridem/pmb " +
              (bond.dimension == 2 ? words("thickness", THICKNESS) : ""));
      sim.run(words("pair_coeff * * horizon", EPS, modulus, "gc", GC, "profile", bond.profile,
                    "\nrun 0"));
      expect_force(sim, {});

      const double s0 = std::sqrt(bond.s0_squared), stored = bond.c * XI * V1 * V2 / 2;
      for (double s : {-0.3, 0.999999 * s0}) {
        place(sim, XI * (1 + s));
        expect_force(sim, -bond.c * s * V1 * V2 * N);
        EXPECT_NEAR(sim.energies()[Simulation::BOND], stored * s * s, 1e-11 * stored * s * s);
        EXPECT_THAT(sim.bonds(), ElementsAre(1, 0, 0));
      }
      place(sim, XI * (1 + 1.000001 * s0));
      expect_force(sim, {});
      EXPECT_THAT(sim.bonds(), ElementsAre(0, 1, 0));
      EXPECT_THAT(sim.damage(), ElementsAre(1, 1));
      EXPECT_NEAR(sim.energies()[Simulation::FRACTURE], stored * s0 * s0, 1e-11 * stored * s0 * s0);
    }
}

TEST(TwoNodes, MicromodulusAndUnbreakableAreTakenAsGiven)
{
  Simulation sim(two_nodes(XI, 1));
  sim.run("pair_style peridem/pmb\npair_coeff * * horizon 3 micromodulus 7 unbreakable\nrun 0");
  place(sim, 3 * XI);
  expect_force(sim, -7 * 2 * V1 * V2 * N);
}

TEST(TwoNodes, BondsEndAtTheHorizonAndAtTheGrain)
{
  const auto bonds = [](double distance, int grain) {
    Simulation sim(two_nodes(distance, grain));
    sim.run("pair_style peridem/pmb\npair_coeff * * horizon 3 youngs 1 unbreakable\nrun 0");
    return sim.bonds()[0];
  };
  EXPECT_EQ(bonds(3 * (1 + 0.9e-9), 1), 1);
  EXPECT_EQ(bonds(3 * (1 + 1.1e-9), 1), 0);
  EXPECT_EQ(bonds(1, 2), 0);
}

TEST(TwoNodes, VolumeCorrectionWeightsAStraddlingNode)
{
  const double spacing = (std::cbrt(V1) + std::cbrt(V2)) / 2;
  for (double inside : {0.2, 0.9}) {
    const double xi = EPS + (0.5 - inside) * spacing;
    Simulation sim(two_nodes(xi, 1));
    sim.run("pair_style peridem/pmb correction volume\npair_coeff * * horizon 3 micromodulus 7 "
            "unbreakable\nrun 0");
    place(sim, 1.1 * xi);
    expect_force(sim, -inside * 7 * 0.1 * V1 * V2 * N);
  }
}

TEST(TwoNodes, CompressionBreaksABondAndContactTakesOverAtOnce)
{
  for (const char *order : {"peridem/pmb peridem/contact", "peridem/contact peridem/pmb"}) {
    Simulation sim(two_nodes(0.9, 1));
    sim.run(words("pair_style hybrid/overlay", order,
                  "\npair_coeff * * peridem/contact radius 1 stiffness 11"));
    sim.run(
        "pair_coeff * * peridem/pmb horizon 3 micromodulus 7 stretch 0.01 compression 0.2\nrun 0");
    place(sim, 0.9 * 0.801);
    expect_force(sim, 7 * 0.199 * V1 * V2 * N);
    place(sim, 0.9 * 0.799);
    expect_force(sim, 11 * V1 * V2 * 0.201 * N);
    EXPECT_THAT(sim.bonds(), ElementsAre(0, 1, 0));
  }
}

TEST(TwoNodes, GrainsRepelWithinTheContactRadius)
{
  Simulation sim(two_nodes(1.31, 2));
  sim.run("pair_style peridem/contact\npair_coeff * * radius 1.3 stiffness 11\nrun 0");
  expect_force(sim, {});
  place(sim, 1);
  expect_force(sim, 11 * V1 * V2 * 0.3 * N);
  EXPECT_NEAR(sim.energies()[Simulation::CONTACT], 11 * V1 * V2 * 0.09 / 2, 1e-12);
}

TEST(TwoNodes, SelfContactStartsAtTheReferenceDistanceOrTheRadius)
{
  for (double xi : {0.8, 5.0})
    for (bool self : {true, false}) {
      Simulation sim(two_nodes(xi, 1));
      sim.run(words("pair_style peridem/contact self", self ? "yes" : "no",
                    "\npair_coeff * * radius 1.3 stiffness 11\nrun 0"));
      expect_force(sim, {});
      place(sim, 0.5);
      const double rest = std::min(xi, 1.3);
      expect_force(sim, (self ? 11 * V1 * V2 * 1.3 / rest * (rest - 0.5) : 0) * N);
    }
}

TEST(TwoNodes, DampingAndViscousSticking)
{
  const double stiffness = 11 * V1 * V2, spring = stiffness * 0.3,
               viscosity = 2 * 0.2 * std::sqrt(stiffness * REDUCED);
  struct Case {
    const char *name;
    double dt, normal_speed, slip, normal_force, friction;
  };
  for (const Case &c :
       {Case{"closing", 0.01, -0.5, 0, spring + 0.5 * viscosity, 0},
        Case{"parting", 0.01, 0.5, 0, spring - 0.5 * viscosity, 0},
        Case{"never pulls", 0.01, 50, 1, 0, 0.4 * spring}, Case{"no time step", 0, 0, 0, spring, 0},
        Case{"capped", 2, -0.5, 0, spring + 0.5 * REDUCED / 2, 0},
        Case{"slips", 0.01, -0.5, 3, spring + 0.5 * viscosity, 0.4 * spring},
        Case{"sticks", 0.01, 0, 1e-3, spring, REDUCED / 0.01 * 1e-3}}) {
    SCOPED_TRACE(c.name);
    Simulation sim(two_nodes(1, 2, c.normal_speed * N + c.slip * T));
    sim.run(words("pair_style peridem/contact stick viscous\npair_coeff * * radius 1.3 stiffness "
                  "11 friction 0.4 "
                  "damping 0.2\ntimestep",
                  c.dt, "\nrun 0"));
    expect_force(sim, c.normal_force * N - c.friction * T);
  }
}

TEST(TwoNodes, ContactDefaultsAreDerivedAndLogged)
{
  const double radius = std::cbrt((V1 + V2) / 2);
  for (double factor : {15, 1}) {
    Simulation sim(two_nodes(0.9, 2));
    sim.run(pair_script("horizon 3 bulk 2 stretch 0.0125 profile conic",
                        factor == 1 ? "factor 1" : "") +
            "run 0");
    const double kn = factor * 18 * 2 / (M_PI * std::pow(3, 5));
    expect_force(sim, kn * V1 * V2 * (radius - 0.9) * N);

    const std::string log = sim.log();
    const auto logged = [&log](const std::string &name) {
      return std::stod(log.substr(log.find(" " + name + " = ") + name.size() + 4));
    };
    EXPECT_NEAR(logged("Kn"), kn, 1e-7 * kn);
    EXPECT_NEAR(logged("Rc"), radius, 1e-7);
    EXPECT_NEAR(logged("c"), 60 * 3 / (M_PI * 81), 1e-7);
    EXPECT_EQ(logged("s0"), 0.0125);
    EXPECT_GT(logged("stable step"), 0);
    EXPECT_THAT(log, HasSubstr("bonds per node"));
  }
}

// A finer body of another type, anywhere in the sample, must not shrink the others' radius.
TEST(TwoNodes, EachTypeHasTheContactRadiusOfItsOwnNodes)
{
  const auto force = [](int type, double volume, const std::string &between) {
    const Sample sample = Sample{{{}, 1, {}, 8, 1, 2}} + block(5, 5, 5, {-10, 0, 0}, 3) +
        Sample{{{0, 0, 1.2}, 2, {}, volume, 1, type}};
    const std::string contact = "pair_style peridem/contact\npair_coeff * * stiffness 3\nrun 0\n";
    Simulation first(sample), second;
    first.run(contact + between + "\nwrite_restart " + scratch_path("radii"));
    second.restart(scratch_path("radii"));
    second.run(contact + "fix walls all wall/peridem xhi 0.5 law mirror\nrun 0");
    return second.forces()[0];
  };
  const double wall = -3 * 8 * 8 * (2 - 1);
  EXPECT_THAT(force(2, 8, ""), IsNear(V3{wall, 0, -3 * 8 * 8 * (2 - 1.2)}, 1e-11));
  EXPECT_THAT(force(1, 1, ""), IsNear(V3{wall, 0, -3 * 8 * (1.5 - 1.2)}, 1e-11));

  // The radius stays when nodes go.
  const double mean = std::cbrt((8 + 27) / 2.0);
  EXPECT_THAT(force(2, 27, "group gone id 127\ndelete_atoms group gone compress no"),
              IsNear(V3{-3 * 8 * 8 * (mean - 1), 0, 0}, 1e-11));
}

TEST(TwoNodes, UnsetPairsOfTypesAreMixed)
{
  const std::string materials = R"(
    pair_style hybrid/overlay peridem/pmb peridem/contact
    pair_coeff 1 1 peridem/pmb horizon 2 bulk 2 stretch 0.1
    pair_coeff 2 2 peridem/pmb horizon 4 bulk 6 stretch 0.02
  )";
  const std::string each = "pair_coeff 1 1 peridem/contact radius 1 friction 0.2\npair_coeff 2 2 "
                           "peridem/contact radius 1.4 friction 0.8 tangential 1.5\n";
  const double c = 18 * 3 / (M_PI * 81);    // harmonic mean of k, arithmetic mean of the horizon

  Simulation grains(two_nodes(1, 2, T, 2));
  grains.run(materials + each + "timestep 0.001\nrun 1");
  expect_force(grains, 15 * c / 3 * V1 * V2 * (0.2 * N - 0.75 * 0.001 * T));
  grains.run("run 200");
  expect_force(grains, 15 * c / 3 * V1 * V2 * 0.2 * (N - 0.4 * T));

  for (const std::string &contact : {each, std::string("pair_coeff * * peridem/contact\n")}) {
    Simulation one_grain(two_nodes(2.9, 1, {}, 2));
    one_grain.run(materials + contact + "run 0");
    place(one_grain, 2.9 * 1.019);
    expect_force(one_grain, -c * 0.019 * V1 * V2 * N);
    place(one_grain, 2.9 * 1.021);
    EXPECT_THAT(one_grain.bonds(), ElementsAre(0, 1, 0));
  }
}

TEST(TwoNodes, AnInterfaceHasTheHarmonicModulusAndTheLowerLimitInCompression)
{
  Simulation sim(two_nodes(1, 1, {}, 2));
  sim.run("pair_style peridem/pmb\npair_coeff 1 1 horizon 3 youngs 2 stretch 0.1 compression 0.4\n"
          "pair_coeff 2 2 horizon 3 youngs 6 stretch 0.2 compression 0.3\nrun 0");
  EXPECT_THAT(sim.log(), HasSubstr("types 1 2: horizon = 3, E = 3,"));
  place(sim, 0.701);
  EXPECT_THAT(sim.bonds(), ElementsAre(1, 0, 0));
  place(sim, 0.699);
  EXPECT_THAT(sim.bonds(), ElementsAre(0, 1, 0));
}

TEST(TwoNodes, ContactsMixTheirStiffnessAndDamping)
{
  const double unit = 12 * E / (M_PI * std::pow(EPS, 5));    // Kn at a factor of 1
  for (const auto &[first, second, kn] :
       {std::tuple("stiffness 2", "stiffness 6", 3.0),
        {"factor 2", "factor 6", 3 * unit},
        {"factor 2", "stiffness 6", 2 / (0.5 / unit + 1.0 / 6)}}) {
    SCOPED_TRACE(words(first, second));
    Simulation sim(two_nodes(1, 2, -0.5 * N, 2));
    sim.run(words("pair_style hybrid/overlay peridem/pmb peridem/contact\n"
                  "pair_coeff * * peridem/pmb horizon",
                  EPS, "youngs", E, "unbreakable\n",
                  "pair_coeff 1 1 peridem/contact radius 1.3 damping 0.1", first,
                  "\npair_coeff 2 2 peridem/contact radius 1.3 damping 0.4", second,
                  "\ntimestep 0.001\nrun 0"));
    const double stiffness = kn * V1 * V2;
    expect_force(sim, (0.3 * stiffness + 0.5 * 2 * 0.2 * std::sqrt(stiffness * REDUCED)) * N);
  }
}

TEST(TwoNodes, InASheetTheSpacingIsThatOfASquareCell)
{
  Simulation sim(two_nodes(1, 2), flat_box());
  sim.run(
      pair_script("horizon 3 youngs 1 unbreakable", "stiffness 11", words("thickness", THICKNESS)) +
      "run 0");
  expect_force(sim, 11 * V1 * V2 * (std::sqrt((V1 + V2) / 2 / THICKNESS) - 1) * N);
}

// With nu = 1/4 the state-based solid is the bonds, each over the fullness of its nodes' horizons.
TEST(TwoNodes, AStateBasedSliverCountsAsAnEighthOfAHorizon)
{
  Simulation sim(two_nodes(XI, 1));
  sim.run(words("pair_style peridem/lps\npair_coeff * * horizon", EPS, "youngs", E,
                "poisson 0.25 unbreakable\nrun 0"));
  place(sim, 1.1 * XI);
  expect_force(sim, -8 * BOND_CASES[0].c * 0.1 * V1 * V2 * N);
}

TEST(TwoNodes, NoneAndExclusionsSwitchAPairOff)
{
  for (const char *off : {"pair_coeff 1 2 none", "neigh_modify exclude type 1 2",
                          "neigh_modify exclude molecule/inter all",
                          "group one id 1\nneigh_modify exclude group one all"}) {
    Simulation sim(two_nodes(0.5, 2, {}, 2));
    sim.run(pair_script("horizon 3 bulk 2 unbreakable", "") + "run 0");
    EXPECT_GT(norm(sim.forces()[0]), 0);
    sim.run(words(off, "\nrun 0"));
    expect_force(sim, {});
  }
}

TEST(TwoNodes, AViscousContactStopsInOneStepInAnyUnitSystem)
{
  for (const char *units : {"si", "real", "metal", "lj"}) {
    Box box;
    box.units = units;
    Simulation sim(two_nodes(1, 2, 1e-9 * T), box);
    sim.run(
        "pair_style peridem/contact stick viscous\npair_coeff * * radius 1.3 stiffness 11 friction "
        "0.4\ntimestep 1e-6\nfix move all nve\nrun 1");
    // The first half kick takes half of the slip, and the second half of what is left.
    const std::vector<V3> v = sim.velocities();
    EXPECT_THAT(dot(v[0] - v[1], T), DoubleNear(0.25e-9, 1e-13)) << units;
  }
}
