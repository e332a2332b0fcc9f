// SPDX-License-Identifier: GPL-2.0-only

// Boxes that wrap and deform, ranks without nodes, and samples that change between runs.

#include "samples.h"

#include "atom.h"
#include "lammps.h"

using testing::Each;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

namespace {

const std::string ELASTIC =
    pair_script("horizon 3.015 youngs 1 stretch 0.05", "friction 0.5 damping 0.1") +
    "fix move all nve\nfix dt all peridem/timestep 0.8\n";

/// A block that spins, rings and drifts.
Sample lively_block(const V3 &centre, const V3 &drift)
{
  Random random(4);
  Sample sample = block(5, 4, 3, centre);
  for (TestNode &node : sample)
    node.v = drift + cross({0.001, 0.002, 0}, node.x - centre) + random.vector(0.002);
  return sample;
}

/// The forces of a fresh copy of a sample, moved to x.
std::vector<V3> fresh_forces(const Sample &sample, const std::vector<V3> &x)
{
  Simulation sim(sample);
  sim.run(ELASTIC + "run 0");
  sim.set_positions(x);
  sim.run("run 0");
  return sim.forces();
}

V3 bend(const V3 &x)
{
  return x + V3{0.002 * x[1] * x[1], 0.01 * x[0], -0.004 * x[0] * x[2]};
}

std::vector<V3> bent(std::vector<V3> x)
{
  for (V3 &position : x) position = bend(position);
  return x;
}

}    // namespace

TEST(Domains, AGrainCrossesPeriodicBoundariesAsIfThereWereNone)
{
  const Sample sample = lively_block({5, -5, 5.5}, {0.1, -0.07, 0.05});
  Simulation open(sample, {{-90, -90, -90}, {90, 90, 90}});
  open.run(ELASTIC + "run 600");
  for (const V3 &tilt : {V3{}, V3{3, -2, 1}}) {
    Simulation wrapped(sample, {{-6, -6, -6}, {6, 6, 6}, "p p p", 3, tilt});
    wrapped.run(ELASTIC + "run 600");
    EXPECT_LT(relative_error(wrapped.velocities(), open.velocities()), 1e-9);
    EXPECT_EQ(wrapped.bonds(), open.bonds());
  }
}

TEST(Domains, FixDeformStrainsAPeriodicSolid)
{
  const Sample sample = block(9, 9, 9);
  const auto stored = [](double stretch, double shear) {
    double energy = 0;
    for (const TestNode &partner : block(7, 7, 7)) {
      const V3 &d = partner.x;
      if (norm(d) == 0 || norm(d) > 3.015) continue;
      const double s = norm({d[0] * (1 + stretch) + shear * d[1], d[1], d[2]}) / norm(d) - 1;
      energy += 12 / (M_PI * std::pow(3.015, 4)) * s * s * norm(d) / 4;
    }
    return 729 * energy;
  };
  Simulation sim(sample, {{-4.5, -4.5, -4.5}, {4.5, 4.5, 4.5}, "p p p"});
  sim.run("change_box all triclinic\n" + ELASTIC +
          "fix strain all deform 1 x scale 0.98 xy final 0.27 units box remap x\nrun 50\nunfix "
          "strain\nrun 0");
  EXPECT_NEAR(sim.energies()[Simulation::BOND], stored(-0.02, 0.03), 1e-9 * stored(-0.02, 0.03));
  EXPECT_LT(sim.kinetic_energy(), 1e-20);
}

TEST(Domains, FixDeformCrushesGrainsInAPeriodicCell)
{
  Sample sample = crush_sample();
  for (TestNode &node : sample) node.x = node.x + V3{2, 3, 1};
  Simulation sim(sample, {{-7, -7, -7}, {7, 7, 7}, "p p p"});
  sim.run(pair_script("horizon 3.015 youngs 1 stretch 0.01", "friction 0.5 damping 0.1") + R"(
    fix move all nve
    fix dt all peridem/timestep 0.8
    run 0)");
  const double initial = sim.bonds()[0];
  sim.run("fix strain all deform 1 z scale 0.6 remap v\nrun 1000");
  EXPECT_GT(sim.bonds()[1], 0.05 * initial);
  EXPECT_EQ(sim.bonds()[0] + sim.bonds()[1], initial);
  EXPECT_LT(norm(sum(sim.forces())), 1e-12);
}

TEST(Domains, AGrainFliesThroughEmptyRanks)
{
  const Sample sample = lively_block({-30, 0, 0}, {0.1, 0, 0});
  Simulation narrow(sample, {{-60, -30, -30}, {60, 30, 30}}),
      wide(sample, {{-300, -30, -30}, {3000, 30, 30}});
  for (Simulation *sim : {&narrow, &wide})
    sim->run(ELASTIC +
             "pair_coeff * * peridem/pmb horizon 3.015 youngs 1 unbreakable\nfix walls all "
             "wall/peridem xhi 45\nrun 1500");
  EXPECT_GT(narrow.energies()[Simulation::DAMPING], 0);
  EXPECT_TRUE(narrow.positions() == wide.positions());
}

TEST(Domains, GrainsAddedBetweenRunsAreBondedWhereTheyStand)
{
  const Sample old_grain = block(4, 3, 3, {-4, 0, 0}, 1), new_grain = block(3, 3, 3, {5, 0, 0}, 2);
  Simulation sim(old_grain);
  sim.run(ELASTIC + "run 0");
  sim.set_positions(bent(positions_of(old_grain)));
  sim.run("run 0");
  sim.add(new_grain);
  sim.run("run 0");
  EXPECT_THAT(sim.log(), Not(HasSubstr("WARNING")));

  const std::vector<V3> x = bent(positions_of(old_grain + new_grain));
  sim.set_positions(x);
  sim.run("run 0");
  EXPECT_LT(relative_error(sim.forces(), fresh_forces(old_grain + new_grain, x)), 1e-12);
}

TEST(Domains, AReusedMoleculeIdMakesASeparateGrain)
{
  Simulation sim(block(2, 1, 1));
  sim.run(ELASTIC + "run 0");
  sim.add(block(2, 1, 1, {0, 1, 0}));
  sim.run("run 0");
  EXPECT_THAT(sim.bonds(), ElementsAre(2, 0, 0));
  EXPECT_THAT(sim.log(), HasSubstr("New nodes have molecule ID 1"));
}

TEST(Domains, BondsAreMadeByTheFirstRunThatHasABondStyle)
{
  Simulation sim(block(3, 1, 1));
  sim.run("pair_style peridem/contact\npair_coeff * * stiffness 1\nrun 0\n" + ELASTIC + "run 0");
  EXPECT_THAT(sim.bonds(), ElementsAre(3, 0, 0));
}

TEST(Domains, DeletingAndRenumberingKeepTheRightBonds)
{
  for (const char *how : {"", "compress no\nreset_atom_ids sort yes"}) {
    std::string commands =
        words("region hole sphere 0 0 0 1 units box\ndelete_atoms region hole", how);
    Simulation sim(block(6, 4, 4));
    if (const auto at = commands.find("reset_atom_ids");
        at != std::string::npos && sim.version() >= 20221222)
      commands.replace(at, 14, "reset_atoms id");
    sim.run(words(ELASTIC, "run 0\n", commands, "\nrun 0"));
    EXPECT_THAT(sim.log(), HasSubstr("intact bonds to deleted or lost nodes are removed"));

    Sample rest;
    for (const V3 &x : sim.positions()) rest.push_back({x});
    ASSERT_EQ(rest.size(), 96 - 8);
    sim.set_positions(bent(positions_of(rest)));
    sim.run("run 0");
    EXPECT_LT(relative_error(sim.forces(), fresh_forces(rest, bent(positions_of(rest)))), 1e-12);
    EXPECT_THAT(sim.damage(), Each(0));
  }
}

TEST(Domains, AGrainTooLargeForOneTileHasAllItsBonds)
{
  const int sides[3] = {31, 27, 22};
  const double strain = 1e-3, c = 12 / (M_PI * std::pow(2.015, 4));
  double bonds = 0, energy = 0;
  for (const TestNode &partner : block(5, 5, 5)) {
    const double length = norm(partner.x);
    if (length == 0 || length > 2.015) continue;
    double count = 0.5;
    for (int k = 0; k < 3; ++k) count *= sides[k] - std::fabs(partner.x[k]);
    bonds += count;
    energy += count * c * strain * strain * length / 2;
  }

  const Sample sample = block(sides[0], sides[1], sides[2]);
  std::vector<V3> x = positions_of(sample);
  for (V3 &position : x) position = (1 + strain) * position;
  Simulation sim(sample);
  sim.run("pair_style peridem/pmb\npair_coeff * * horizon 2.015 youngs 1 unbreakable\nrun 0");
  sim.set_positions(x);
  sim.run("run 0");
  EXPECT_THAT(sim.bonds(), ElementsAre(bonds, 0, 0));
  EXPECT_NEAR(sim.energies()[Simulation::BOND], energy, 1e-10 * energy);
  EXPECT_LT(norm(sum(sim.forces())), 1e-12);
}

TEST(Domains, SortingKeepsEachGrainTogetherUnlessItIsOff)
{
  Sample sample = block(30, 4, 4);
  for (std::size_t k = 0; k < sample.size(); ++k) sample[k].grain = 1 + k % 2;
  for (int interval : {0, 50}) {
    Simulation sim(sample, {{-15, -3, -3}, {15, 3, 3}});    // no rank is empty
    sim.run(words(ELASTIC, "atom_modify sort", interval, "0\nrun 2"));
    const LAMMPS_NS::Atom &atom = *sim.lmp->atom;
    int changes = 0;
    for (int i = 1; i < atom.nlocal; ++i) changes += atom.molecule[i] != atom.molecule[i - 1];
    EXPECT_EQ(changes, interval == 0 ? atom.nlocal - 1 : 1);
    EXPECT_EQ(atom.sortfreq, interval);
  }
}
