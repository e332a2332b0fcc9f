// SPDX-License-Identifier: GPL-2.0-only

// What large samples need: IDs of any size, tables that no rank holds whole, and a fair share of work.

#include "crushes.h"

#include "atom.h"
#include "lammps.h"

using testing::ElementsAre;

// With LAMMPS_SIZES=bigbig, all these IDs are above 2^32. They are multiples of the number of ranks.
TEST(LargeSamples, SparseIdsChangeNothing)
{
  const auto crush_with = [](std::int64_t stride) {
    Box box{{-9, -9, -9}, {9, 9, 9}};
    box.id_stride = stride;
    std::string cuts;
    for (int id = 1; id < 900; id += 2) cuts += words(id * stride, (id + 1) * stride, "\n");
    const std::string path = scratch_path("sparse"), computes = R"(
      compute fragment all peridem/fragment/atom
      compute breakage all peridem/breakage cutoff 0.1
      compute chains all peridem/contact/local
    )";
    Simulation first(crush_sample(), box);
    first.run("peridem/cut file " + write_file("cuts", cuts) + "\nwrite_restart " + path);
    Simulation sim;
    sim.id_stride = stride;
    sim.restart(path);
    sim.run(crush_script() + computes + "run 700");

    std::vector<double> labels = sim.per_atom("fragment");
    for (double &label : labels) label /= stride;
    EXPECT_GT(sim.bonds()[2], 300);
    return std::make_tuple(Outcome(sim), labels, sim.vector("breakage")[0],
                           sim.local("chains").size());
  };
  const auto dense = crush_with(1);
  const auto sparse = crush_with(sizeof(LAMMPS_NS::tagint) > 4 ? 3LL << 32 : 3 << 19);
  expect_same(std::get<0>(sparse), std::get<0>(dense));
  EXPECT_EQ(std::get<1>(sparse), std::get<1>(dense));
  EXPECT_EQ(std::get<2>(sparse), std::get<2>(dense));
  EXPECT_EQ(std::get<3>(sparse), std::get<3>(dense));
}

// One thread winds through the ranks 30 times, and its IDs rise along it, so its pieces make a long chain.
TEST(LargeSamples, ABodyThatWindsThroughAllRanksIsOneFragment)
{
  Sample sample;
  for (int turn = 0; turn < 30; ++turn) {
    const double y = 2 * turn - 29, way = turn % 2 ? -1 : 1;
    for (int k = 0; k < 81; ++k) sample.push_back({{way * (k - 40), y, 0}});
    sample.push_back({{way * 40, y + 1, 0}});
  }
  Simulation sim(sample, {{-90, -33, -3}, {90, 33, 3}});
  sim.run(R"(pair_style peridem/pmb
    pair_coeff * * horizon 1.1 youngs 1 unbreakable
    compute fragment all peridem/fragment/atom
    run 0)");
  EXPECT_THAT(sim.per_atom("fragment"), testing::Each(1));
}

TEST(LargeSamples, TheLocalTableOfGrainsIsTheGlobalOne)
{
  Simulation sim(crush_sample());
  sim.run(crush_script() + R"(compute whole all peridem/grain
    compute spread all peridem/grain local
    compute fine all peridem/breakage
    compute thinned all peridem/breakage resolution 0.3
    thermo_style custom step c_whole[1][1]
    run 700)");
  EXPECT_EQ(sim.local("spread"), sim.array("whole"));
  EXPECT_EQ(sim.array("whole").size(), 8);

  // Each size has a row of the thinned curve at most 30 % above it, which is a point of the whole curve.
  const Simulation::Rows fine = sim.array("fine"), thinned = sim.array("thinned");
  EXPECT_LT(thinned.size(), fine.size());
  std::size_t next = 0;
  for (const std::vector<double> &row : fine) {
    EXPECT_LE(thinned.at(next)[0], 1.3 * row[0]);
    if (thinned[next][0] > row[0] * (1 + 1e-9)) continue;
    EXPECT_NEAR(thinned[next++][1], row[1], 1e-12);
  }
  EXPECT_EQ(next, thinned.size());
}

TEST(LargeSamples, ANodeCostsItsBondsAndContacts)
{
  Simulation sim(block(3, 1, 1) + block(1, 1, 1, {1.9, 0, 0}, 2));
  sim.run(pair_script("horizon 1.1 youngs 1 unbreakable", "") + R"(
    fix walls all wall/peridem xlo -1.5
    compute cost all peridem/cost/atom bond 0.25 contact 2
    run 0)");
  EXPECT_THAT(sim.per_atom("cost"), ElementsAre(3.25, 1.5, 3.25, 3));
}

// Half of the nodes are loose, and cost less than the others.
TEST(LargeSamples, BalancingByCostEvensItOutAndKeepsTheBits)
{
  const std::string balance = R"(comm_style tiled
    compute cost all peridem/cost/atom
    variable cost atom c_cost
    fix even all balance 100 1.01 rcb weight var cost
  )";
  expect_same(crush(MPI_COMM_WORLD, balance + "run 700"), crush(MPI_COMM_WORLD, "run 700"));

  Sample sample = turned(block(12, 8, 8), {0.48, 0.6, 0.64}, 0.2);    // no cut meets a whole plane
  for (std::size_t k = 0; k < sample.size(); ++k)
    if (sample[k].x[0] > 0) sample[k].grain = k + 2;
  Simulation sim(sample);
  sim.run(pair_script("horizon 3.015 youngs 1 unbreakable", "radius 0.9") + balance +
          "run 0\nreset_timestep 1\nrun 0");
  const std::vector<double> cost = sim.per_atom("cost");
  double own = 0, total = 0;
  for (int i = 0; i < sim.lmp->atom->nlocal; ++i) own += cost[sim.lmp->atom->tag[i] - 1];
  for (double each : cost) total += each;
  EXPECT_GT(total, 1.4 * cost.size());
  EXPECT_NEAR(own * world_size() / total, 1, 0.02);
}
