// SPDX-License-Identifier: GPL-2.0-only

// Grains that fix deposit and fix pour bring during a run.

#include "samples.h"

using testing::HasSubstr;
using testing::Not;

namespace {

const std::string MATERIAL =
    pair_script("horizon 3.015 youngs 1 unbreakable", "friction 0.5 damping 0.3") +
    "fix move all nve\n";
const std::string STEP = "fix dt all peridem/timestep 0.8\n";

/// A cube of 2 x 2 x 2 unit nodes, as the template `cube`.
std::string molecule()
{
  std::string sections[4];
  int id = 0;
  for (const TestNode &node : block(2, 2, 2)) {
    sections[0] += words(++id, node.x) + "\n";
    sections[1] += words(id, 1) + "\n";
    sections[2] += words(id, std::cbrt(6 / M_PI)) + "\n";
    sections[3] += words(id, 1) + "\n";
  }
  return "molecule cube " +
      write_file("cube.mol",
                 "A cube\n\n8 atoms\n\nCoords\n\n" + sections[0] + "\nTypes\n\n" + sections[1] +
                     "\nDiameters\n\n" + sections[2] + "\nMasses\n\n" + sections[3]) +
      "\n";
}

std::string deposit()
{
  return molecule() + "region inlet block -2 2 -2 2 10 12 units box\n" +
      "fix add all deposit 1 0 10 1 region inlet mol cube near 2 vx 0.01 0.01 units box\n";
}

Sample heavy_node()
{
  return {{{0, 0, 0}, 1, {}, 1, 1e5}};
}

double step_of_a_cube()
{
  Simulation sim(block(2, 2, 2));
  sim.run(MATERIAL + STEP + "run 0");
  return sim.dt();
}

}    // namespace

TEST(Arrivals, ShortenTheStep)
{
  Simulation sim(heavy_node());
  sim.run(MATERIAL + STEP + "run 0");
  const double before = sim.dt(), wanted = step_of_a_cube();
  ASSERT_GT(before, 10 * wanted);
  sim.run(deposit() + "run 5");
  EXPECT_NEAR(sim.dt(), wanted, 1e-9 * wanted);
  EXPECT_NEAR(sim.value("time"), before + 4 * wanted, 1e-9 * before);
}

TEST(Arrivals, ShortenAStepThatAdapts)
{
  Simulation sim(heavy_node());
  sim.run(MATERIAL + "fix dt all peridem/timestep 0.8 adapt 10\nrun 10");
  sim.run(deposit() + "run 5");
  EXPECT_NEAR(sim.dt() / step_of_a_cube(), 1, 1e-9);
}

TEST(Arrivals, AreWatchedIfTheStepIsTheUsers)
{
  Simulation sim(heavy_node());
  sim.run(MATERIAL + words("timestep", 30 * step_of_a_cube(), "\nrun 1"));
  EXPECT_THAT(sim.log(), Not(HasSubstr("WARNING")));
  EXPECT_THAT(sim.error_of(deposit() + "run 200"), HasSubstr("The run has blown up"));
  EXPECT_THAT(sim.log(), HasSubstr("is above the stable step"));
}

// A grain takes sqrt(2 * 4 / g) = 200 to fall through the inlet, and then the next one comes.
// A set-up would bring it at once.
TEST(Arrivals, FixPourFillsAnEmptyBoxAtItsPace)
{
  if (styles != Styles::PLAIN) GTEST_SKIP() << "LAMMPS refuses fix pour under KOKKOS";
  Simulation sim(heavy_node());
  sim.run("delete_atoms group all\n" + molecule() + MATERIAL + R"(
    timestep 1e-3
    thermo_style custom step c_bonds[1]
    fix floor all wall/peridem zlo -10 law mirror
    fix down all gravity 2e-4 vector 0 0 -1
    region inlet cylinder z 0 0 2 10 14 units box
    fix add all pour 3 0 1 region inlet mol cube vol 0.3 50
  )" + STEP +
          "run 1");
  EXPECT_EQ(sim.value("atoms"), 8);
  const double step = sim.dt();
  EXPECT_NEAR(step / step_of_a_cube(), 1, 0.2);    // the floor adds a little
  const auto nodes_at = [&](double time) {
    sim.run(words("run", std::lround(time / step), "upto pre no"));
    return sim.value("atoms");
  };
  EXPECT_EQ(nodes_at(199), 8);
  EXPECT_EQ(nodes_at(201), 16);
  EXPECT_EQ(nodes_at(399), 16);
  EXPECT_EQ(nodes_at(401), 24);

  sim.run("fix calm all viscous 0.01\nrun 0");
  nodes_at(4000);
  EXPECT_EQ(sim.bonds()[0], 3 * 8 * 7 / 2);
  EXPECT_NEAR(-sim.wall(1, 3, "floor"), 24 * 2e-4, 0.02 * 24 * 2e-4);
  EXPECT_THAT(sim.log(), Not(HasSubstr("WARNING")));
}
