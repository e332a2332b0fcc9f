// SPDX-License-Identifier: GPL-2.0-only

// precision mixed: against double precision, and against itself bit for bit.

#include "crushes.h"
#include "targets.h"

#include <numeric>

using testing::DoubleNear;
using testing::HasSubstr;
using testing::Pointwise;

namespace {

const std::string TALLIES = R"(
  compute pe all pe/atom
  compute virial all pressure NULL virial
  compute sum all reduce sum c_pe
  thermo_style custom pe c_virial[1] c_sum c_energy[1]
)";

/// A cell that shears through a flip, or else a box. The grains have flaws, a cut and hinges that break.
Outcome lattice_crush(MPI_Comm ranks, bool in_cell, const std::string &runs,
                      const std::string &path = "", const std::string &precision = "mixed")
{
  const Box box = in_cell ? Box{{-7, -7, -7}, {7, 7, 7}, "p p p"} : Box{{-9, -9, -9}, {9, 9, 9}};
  const auto sim = path.empty() ? std::make_unique<Simulation>(crush_sample(), box, ranks)
                                : std::make_unique<Simulation>(ranks);
  if (!path.empty()) sim->restart(path);
  sim->run(
      pair_script(words("horizon", in_cell ? 2.015 : 3.015, "youngs 1 stretch 0.008 flaws 7 0.6 2"),
                  "factor 4 friction 0.5 damping 0.1", "precision " + precision) +
      (path.empty() ? "peridem/cut plane 0 3.5 0 0.1 1 0\n" : "") +
      (in_cell ? "fix cell all cell/peridem x rate 3e-4 y stress 1e-3 2e-3 z stress 1e-3 2e-3 "
                 "xz rate 2e-3\n"
               : "fix walls all wall/peridem xlo -7.5 xhi 7.5 ylo -7.5 yhi 7.5 zlo -7.5 zhi 7.5 "
                 "velocity 0 0 -0.01\n") +
      "fix move all nve/peridem\n" + ADAPTING + runs);
  return Outcome(*sim, in_cell ? 0 : 6);
}

std::string log_of(const Sample &sample, const std::string &script, const Box &box = {})
{
  Simulation sim(sample, box);
  sim.run(script + "\nrun 0");
  return sim.log();
}

bool has_stencils()
{
  return styles != Styles::PORTABLE;
}

}    // namespace

// Single precision rounds a stretch by 1e-7, and these are stretches of 0.03. The periodic box cuts through
// the grains, and their lattices lie askew.
TEST(MixedPrecision, GivesTheForcesAndBreaksOfDoublePrecision)
{
  struct Case {
    const char *options, *material;
    int dimension;
    bool periodic;
  };
  const Case cases[] = {{"", "horizon 1.1", 3, false},
                        {"", "horizon 2.015 flaws 7 0.5 1", 3, true},
                        {"", "horizon 2.5 profile conic", 3, false},
                        {"correction volume", "horizon 2.015 weibull 3 1", 3, true},
                        {"", "horizon 3.015 flaws 40 0.2 1", 3, true},
                        {"thickness 1", "horizon 3.015", 2, false}};
  for (const Case &c : cases) {
    SCOPED_TRACE(words(c.options, c.material));
    const Sample sample = c.dimension == 2 ? turned(block(21, 9, 1), {0, 0, 1}, 0.4)
                                           : turned(ball(9, {9, -8, 10}), {0.6, 0, 0.8}, 0.7) +
            turned(block(3, 11, 2, {-3, 4, -9}, 2), {0, 1, 0}, 2) + block(4, 1, 1, {0, 0, 2}, 3);
    const Box box = c.dimension == 2 ? flat_box()
        : c.periodic                 ? Box{{-11, -11, -11}, {11, 11, 11}, "p p p", 3, {3, -2, 1}}
                                     : Box();
    const auto shaken = [&](const char *precision) {
      auto sim = std::make_unique<Simulation>(sample, box);
      sim->run(words("pair_style peridem/pmb precision", precision, c.options, "\npair_coeff * *",
                     c.material, "youngs 1 stretch 0.04", TALLIES, "run 0"));
      Random random(5);
      std::vector<V3> x = sim->positions();
      for (V3 &each : x) {
        V3 shift = random.vector(0.05);
        if (c.dimension == 2) shift[2] = 0;
        each = each + shift;
      }
      sim->set_positions(x);
      sim->run("run 0");
      return sim;
    };
    const auto wanted = shaken("double"), found = shaken("mixed");
    ASSERT_GT(wanted->bonds()[1], 3);
    EXPECT_EQ(found->damage(), wanted->damage());
    const double error = relative_error(found->forces(), wanted->forces());
    EXPECT_LT(error, 1e-5);
    EXPECT_EQ(error > 1e-9, has_stencils());
    EXPECT_THAT(found->energies(),
                Pointwise(DoubleNear(1e-6 * wanted->energies()[0]), wanted->energies()));
    EXPECT_THAT(found->per_atom("pe"),
                Pointwise(DoubleNear(1e-7 * wanted->energies()[0]), wanted->per_atom("pe")));
    EXPECT_THAT(found->vector("virial"), Pointwise(DoubleNear(1e-9), wanted->vector("virial")));
    EXPECT_EQ(found->log().find("keep double precision") == std::string::npos, has_stencils());

    // Without a virial, the stencil's kernel finds the energy itself.
    found->run(
        "thermo_style custom c_energy[1]\nuncompute sum\nuncompute pe\nuncompute virial\nrun 0");
    EXPECT_NEAR(found->energies()[0], wanted->energies()[0], 1e-5 * wanted->energies()[0]);
  }
}

TEST(MixedPrecision, SaysWhyAGrainKeepsDoublePrecision)
{
  const Sample cube = block(5, 5, 5);
  const std::string style = "pair_style peridem/pmb precision mixed ";
  const std::string usual = "\npair_coeff * * youngs 1 stretch 0.01 horizon 2.015 ";
  Sample askew = cube, unequal = cube;
  askew[7].x[1] += 1e-5;
  unequal[7].volume = 1.1;
  const std::pair<std::string, std::string> logs[] = {
      {log_of(askew + block(2, 2, 2, {9, 0, 0}, 2), style + usual),
       "1 of 2 grains use single precision"},
      {log_of(askew, style + usual), "not on a cubic lattice"},
      {log_of(unequal, style + usual), "differ in type or volume"},
      {log_of(block(9, 3, 3), style + usual, {{-4.5, -9, -9}, {4.5, 9, 9}, "p f f"}),
       "periodic images"},
      {log_of(cube, style + "\npair_coeff * * youngs 1 stretch 0.01 horizon 3.2"), "longer than 3"},
      {log_of(cube, style + "correction surface" + usual), "correction surface"},
      {log_of(cube, style + usual + "compression 0.1"), "break in compression"},
      {log_of(cube, style + usual + "flaws 100 0.5 1"), "more than 6 levels"},
      {log_of(cube, "pair_style peridem/lps precision mixed" + usual + "poisson 0.1"),
       "peridem/lps has no single precision"}};
  for (const auto &log : logs)
    EXPECT_THAT(log.first,
                HasSubstr(has_stencils() ? log.second : "portable kernel has no single precision"));
  EXPECT_THAT(Simulation(cube).error_of("pair_style peridem/pmb precision single"),
              HasSubstr("mixed"));
}

// One grain is too large for a tile, and another keeps double precision.
TEST(MixedPrecision, LeavesAFlyingSolidUnstrained)
{
  Sample odd = block(3, 3, 3, {0, 0, 7}, 2);
  odd[0].volume = 2;
  Simulation sim(moving(turned(block(70, 64, 4), {0, 0, 1}, 0.3) + odd, {0.3, -0.2, 0.1}),
                 {{-60, -60, -60}, {60, 60, 60}, "p p p"});
  sim.run(R"(pair_style peridem/pmb precision mixed
    pair_coeff * * horizon 2.015 youngs 1 stretch 1e-6
    fix move all nve/peridem
    timestep 0.5
    run 150)");
  EXPECT_EQ(sim.bonds()[1], 0);
  EXPECT_THAT(sim.velocities(), testing::Each(IsNear(V3{0.3, -0.2, 0.1}, 1e-6)));
  EXPECT_EQ(sim.log().find("use precision double") != std::string::npos, has_stencils());
}

TEST(MixedPrecision, ClosesItsLedgerAndGoesOnAcrossARestart)
{
  for (bool in_cell : {false, true}) {
    const std::string path = scratch_path("lattice");
    const Outcome whole =
        lattice_crush(MPI_COMM_WORLD, in_cell, words("restart 580", path, "\nrun 600"));
    const double work =
        whole.energies[Simulation::WALL_WORK] + whole.energies[Simulation::BOX_WORK];
    EXPECT_NEAR(std::accumulate(whole.energies.begin(), whole.energies.end(), whole.kinetic - work),
                work, 0.02 * work);
    // A set-up puts the nodes back into a periodic cell, and so rounds them.
    const Outcome resumed = lattice_crush(MPI_COMM_WORLD, in_cell, "run 600 upto", path + ".580");
    EXPECT_LE(relative_error(resumed.v, whole.v), in_cell ? 1e-6 : 0);
    EXPECT_EQ(resumed.bonds, whole.bonds);
    EXPECT_GT(whole.bonds[0], 500);
  }
}

TEST(MixedPrecision, HasTheSameBitsOnAnyRanks)
{
  if (world_size() == 1) GTEST_SKIP() << "this needs several ranks";
  for (bool in_cell : {false, true})
    for (const char *runs :
         {"run 600", "comm_style tiled\nfix even all balance 50 0.5 rcb\nrun 600"}) {
      const Outcome together = lattice_crush(MPI_COMM_WORLD, in_cell, runs);
      if (is_first_rank()) expect_same(together, lattice_crush(MPI_COMM_SELF, in_cell, runs));
      MPI_Barrier(MPI_COMM_WORLD);
    }
}

TEST(MixedPrecision, HasTheSameBitsOnAnyInstructionSet)
{
  if (world_size() > 1) GTEST_SKIP() << "one rank shows this";
  for (bool in_cell : {false, true}) {
    const Outcome usual = lattice_crush(MPI_COMM_WORLD, in_cell, "run 350");
    for_each_target([&](const char *name) {
      SCOPED_TRACE(name);
      expect_same(lattice_crush(MPI_COMM_WORLD, in_cell, "run 350"), usual);
    });
  }
}

// A run with no set-up keeps the tiles of the other precision.
TEST(MixedPrecision, MayChangeBeforeARunWithNoSetUp)
{
  const auto style = [](const std::string &precision) {
    return pair_script("horizon 3.015 youngs 1 stretch 0.01", "friction 0.5 damping 0.1",
                       "precision " + precision);
  };
  const Outcome wanted = crush(MPI_COMM_WORLD, "run 110");
  for (const auto &order : {std::pair{"double", "mixed"}, std::pair{"mixed", "double"}}) {
    const Outcome found = crush(MPI_COMM_WORLD,
                                style(order.first) + "run 100\n" + style(order.second) +
                                    "write_restart " + scratch_path("unused") + "\nrun 10 pre no");
    EXPECT_LT(relative_error(found.v, wanted.v), 1e-2);
  }
}

// Later, the rounding would decide in which step some bond breaks.
TEST(MixedPrecision, GoesOnFromARestartFileOfTheOtherPrecision)
{
  for (const char *first : {"double", "mixed"}) {
    const std::string path = scratch_path("either");
    lattice_crush(MPI_COMM_WORLD, true, "run 550\nwrite_restart " + path, "", first);
    const Outcome wanted = lattice_crush(MPI_COMM_WORLD, true, "run 1", path, "double");
    const Outcome found = lattice_crush(MPI_COMM_WORLD, true, "run 1", path, "mixed");
    ASSERT_GT(wanted.bonds[1], 1000);
    EXPECT_EQ(found.bonds, wanted.bonds);
    EXPECT_LT(relative_error(found.v, wanted.v), 1e-5);
  }
}
