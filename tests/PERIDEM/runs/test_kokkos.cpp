// SPDX-License-Identifier: GPL-2.0-only

// The /kk styles against the plain ones. Only a build with KOKKOS runs this suite.

#include "crushes.h"

#include <functional>

using testing::HasSubstr;

namespace {

Outcome with(Styles chosen, const std::function<Outcome()> &work)
{
  styles = chosen;
  return work();
}

void expect_same_with_all_styles(const std::function<Outcome()> &work)
{
  const Outcome plain = with(Styles::PLAIN, work);
  expect_same(with(Styles::THREADS, work), plain);
  expect_same(with(Styles::PORTABLE, work), plain);
}

/// So long that most nodes are far from every boundary between ranks. The grains break, and have hinges and friction.
Outcome crush_a_row(const std::string &boundary, double drift, const std::string &script)
{
  Sample sample;
  for (int k = 0; k < 3; ++k)
    for (TestNode node : crush_sample()) {
      node.x[0] += 14 * (k - 1);
      node.grain += 8 * k;
      node.v = {drift, 0, -0.004 * node.x[2]};
      sample.push_back(node);
    }
  Simulation sim(sample, {{-21, -7, -7}, {21, 7, 7}, boundary});
  const std::string law = script.find("poisson") == std::string::npos ? "pmb" : "lps";
  sim.run("pair_style hybrid/overlay peridem/" + law + R"( hinges break sweep 5 peridem/contact
    pair_coeff * * peridem/contact factor 4 friction 0.5 damping 0.1
    fix move all nve
    fix dt all peridem/timestep 0.8
  )" + script +
          "\nrun 160");
  return Outcome(sim, boundary == "p p p" ? 0 : 2);
}

}    // namespace

TEST(Kokkos, GivesThePlainStylesBits)
{
  for (bool mixed : {false, true})
    expect_same_with_all_styles([mixed] {
      return crush(MPI_COMM_WORLD, "run 700", mixed);
    });
  expect_same_with_all_styles([] {
    return periodic_crush(MPI_COMM_WORLD);
  });
  expect_same_with_all_styles([] {
    return large_crush(MPI_COMM_WORLD, "run 80");
  });
  expect_same_with_all_styles([] {
    return servo_crush(MPI_COMM_WORLD);
  });
  expect_same_with_all_styles([] {
    return cell_crush(MPI_COMM_WORLD, "run 700");
  });
  expect_same_with_all_styles([] {
    return crush(MPI_COMM_WORLD, COUPLED + "run 500");
  });
  expect_same_with_all_styles([] {
    return machine_crush(MPI_COMM_WORLD, "run 500");
  });
  expect_same_with_all_styles([] {
    return crush(MPI_COMM_WORLD,
                 "unfix move\nfix move all nve/peridem\n"
                 "fix dt all peridem/timestep 0.8 adapt 20 mass 0.1\nrun 600",
                 true);
  });
}

// A device lists its contacts at other steps than LAMMPS reneighbors, and by its own search.
TEST(Kokkos, GivesThePlainStylesBitsWithAnySkinOrExclusion)
{
  for (const char *settings : {"neighbor 0 bin", "neighbor 3 bin", "neigh_modify exclude type 1 2",
                               "group some molecule 1:4\nneigh_modify exclude molecule/intra some",
                               "group some molecule 1:4\nneigh_modify exclude molecule/inter some",
                               "group some molecule 1 2\nneigh_modify exclude group some all"})
    expect_same(with(Styles::PORTABLE,
                     [settings] {
                       return crush(MPI_COMM_WORLD, words(settings, "\nrun 350"), true);
                     }),
                with(Styles::PLAIN, [settings] {
                  return crush(MPI_COMM_WORLD, words(settings, "\nrun 350"), true);
                }));
}

// At these reneighborings the host has only the nodes near the ranks' boundaries.
TEST(Kokkos, GivesThePlainStylesBitsWhileNodesMigrate)
{
  const std::string material = " horizon 2.015 youngs 1 stretch 0.002 flaws 7 0.6 2\n";
  const std::string bonds = "pair_coeff * * peridem/pmb" + material;
  const std::string walls = "fix walls all wall/peridem zlo -6.9 zhi 6.9 velocity 0 0 -0.03";
  const std::string rough = bonds + walls + "\n";
  const struct {
    const char *boundary;
    double drift;
    std::string script;
  } cases[] = {{"p p f", 0.05, rough},
               {"p p f", 0.05, "pair_coeff * * peridem/lps poisson 0.1" + material + walls},
               {"s s s", 0.05, rough},
               {"p p f", 0.05, rough + "fix strain all deform 1 x erate -5e-4 remap x"},
               {"p p f", 0.05, rough + "comm_style tiled\nfix even all balance 60 0.9 rcb"},
               // Every node crosses a boundary, so the nodes are sorted again.
               {"p p f", 1.2, bonds + "atom_modify sort 10 1\n" + walls + " friction 0"},
               {"p p p", 0.05, bonds + "fix cell all cell/peridem z rate 2e-3 xz rate 2e-3"}};
  for (const auto &each : cases) {
    SCOPED_TRACE(each.script);
    const auto work = [&each] {
      return crush_a_row(each.boundary, each.drift, each.script);
    };
    expect_same(with(Styles::PORTABLE, work), with(Styles::PLAIN, work));
  }
}

// The grain is ever more off balance as it leaves, so a loss in another step would show.
TEST(Kokkos, GivesThePlainStylesBitsWhenNodesLeaveTheBox)
{
  const auto leave = [](Styles chosen) {
    styles = chosen;
    Sample sample = block(8, 3, 3);
    for (TestNode &node : sample) node.v = {0.05 + 0.002 * node.x[1], 0.003 * node.x[0], 0};
    Simulation sim(sample, {{-9, -9, -9}, {6, 9, 9}});
    sim.run(pair_script("horizon 2.015 youngs 1 unbreakable", "") +
            "thermo_modify lost ignore\nfix move all nve\ntimestep 0.2\nrun 500");
    return std::vector<double>{sim.value("count(all)"), sim.bonds()[0], sim.kinetic_energy()};
  };
  const std::vector<double> plain = leave(Styles::PLAIN), portable = leave(Styles::PORTABLE);
  EXPECT_THAT(plain[0], testing::AllOf(testing::Gt(20), testing::Lt(60)));
  EXPECT_EQ(portable, plain);
}

TEST(Kokkos, RestartFilesPassBetweenTheStyles)
{
  const std::string path = scratch_path("between");
  const Outcome whole = with(Styles::PLAIN, [] {
    return crush(MPI_COMM_WORLD, "run 600", true);
  });
  const std::pair<Styles, Styles> cases[] = {{Styles::PLAIN, Styles::THREADS},
                                             {Styles::THREADS, Styles::PLAIN},
                                             {Styles::PLAIN, Styles::PORTABLE},
                                             {Styles::PORTABLE, Styles::PLAIN}};
  for (const auto &[writer, reader] : cases) {
    styles = writer;
    crush(MPI_COMM_WORLD, words("restart 450", path, "\nrun 451"), true);
    styles = reader;
    expect_same(resume(MPI_COMM_WORLD, path + ".450", "run 600 upto", true), whole);
  }
}

TEST(Kokkos, PlainStylesMixWithThreadsButNotWithThePortableKernels)
{
  const std::string script = "suffix off\nfix floor all wall/peridem zlo -8.6\nsuffix on\nrun 700";
  expect_same(with(Styles::THREADS,
                   [&] {
                     return crush(MPI_COMM_WORLD, script);
                   }),
              with(Styles::PLAIN, [] {
                return crush(MPI_COMM_WORLD, "fix floor all wall/peridem zlo -8.6\nrun 700");
              }));

  styles = Styles::PORTABLE;
  Simulation sim(block(2, 2, 2));
  EXPECT_THAT(sim.error_of(crush_script() + script), HasSubstr("must all have the suffix kk"));
}

TEST(Kokkos, ItsStylesSayWhenItIsOff)
{
  styles = Styles::PLAIN;
  for (const char *script :
       {"pair_style peridem/pmb/kk\npair_coeff * * horizon 3 youngs 1 unbreakable\nrun 0",
        "fix floor all wall/peridem/kk zlo -5 stiffness 1\nrun 0"})
    EXPECT_THAT(Simulation(block(2, 2, 2)).error_of(script), HasSubstr("start lmp with -k on"));
}
