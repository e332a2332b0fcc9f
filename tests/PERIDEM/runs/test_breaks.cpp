// SPDX-License-Identifier: GPL-2.0-only

#include "samples.h"

#include <algorithm>
#include <sstream>

using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

namespace {

const std::string BONDS =
    "pair_style peridem/pmb\npair_coeff * * horizon 1.5 youngs 1 stretch 0.5\n"
    "timestep 0.5\n";

std::string breaks_into(const std::string &path)
{
  return "fix breaks all peridem/breaks 10 " + path + "\n";
}

/// Without the header, and with blanks between the cells.
std::vector<std::string> rows_of(const std::string &path)
{
  MPI_Barrier(MPI_COMM_WORLD);
  std::string text = read_file(path);
  MPI_Barrier(MPI_COMM_WORLD);
  std::replace(text.begin(), text.end(), ',', ' ');
  std::istringstream lines(text.substr(text.find('\n') + 1));
  std::vector<std::string> rows;
  for (std::string row; std::getline(lines, row);) rows.push_back(row);
  return rows;
}

double stress_in(const std::string &row)
{
  std::istringstream cells(row);
  std::string cell;
  for (int k = 0; k < 5; ++k) cells >> cell;
  return std::stod(cell);
}

std::string cut_at(double x)
{
  return words("peridem/cut plane", x, "0 0 1 0 0\n");
}

}    // namespace

// The rod is 25 nodes long. The small grain beside it stays whole.
TEST(Breaks, AGrainGetsARowWheneverItsStateWorsens)
{
  const std::string path = scratch_path("worsening.csv");
  Simulation sim(block(25, 2, 2, {0.5, 0, 0}, 4) + block(2, 2, 2, {-15, 5, 0}, 2));
  sim.run(BONDS + breaks_into(path) + cut_at(12) + "run 10");
  EXPECT_THAT(rows_of(path), testing::IsEmpty());
  sim.run(cut_at(10) + "run 25\n" + cut_at(5) + "run 10\n" + cut_at(-2) + "run 10\n" + cut_at(-6) +
          "run 30");
  EXPECT_THAT(rows_of(path),
              ElementsAre(StartsWith("20 10 4 chipped 0 3 0.88 0.08 5.7588"),
                          StartsWith("40 20 4 split 0 4 0.68 0.2 "),
                          StartsWith("60 30 4 shattered 0 6 0.28 0.24 ")));
}

// In a uniform strain e, the mean stress is twice the elastic energy over 3 e and the volume.
TEST(Breaks, TheStressIsTheHighestBeforeTheBreakAlsoAcrossARestart)
{
  const std::string path = scratch_path("stress.csv"), saved = scratch_path("pressed");
  const Sample sample = block(12, 3, 3);
  Simulation first(sample);
  first.run(BONDS + breaks_into(path) + "run 0");
  double energy = 0;
  for (const double strain : {0.01, 0.03, 0.02}) {
    std::vector<V3> x = positions_of(sample);
    for (V3 &each : x) each = (1 - strain) * each;
    first.set_positions(x);
    first.run("run 10");
    energy = std::max(energy, first.energies()[Simulation::BOND]);
  }
  first.run("run 3\nwrite_restart " + saved + "\n" + cut_at(0) + "run 20");
  const std::vector<std::string> rows = rows_of(path);
  ASSERT_THAT(rows, ElementsAre(StartsWith("40 20 1 split ")));
  EXPECT_NEAR(stress_in(rows[0]) * 108 * 3 * 0.03 / (2 * energy * 0.97), 1, 1e-8);

  Simulation second;
  second.restart(saved);
  second.run(BONDS + breaks_into(path) + "run 1");
  EXPECT_THAT(rows_of(path), testing::IsEmpty());
  second.run(cut_at(0) + "run 19");
  EXPECT_NEAR(stress_in(rows_of(path).at(0)) / stress_in(rows[0]), 1, 1e-9);
}

TEST(Breaks, MistakesAreNamed)
{
  const std::string fix = breaks_into(scratch_path("refused.csv"));
  for (const auto &[script, message] :
       {std::pair<std::string, std::string>{"fix b all peridem/breaks 10", "a file"},
        {breaks_into(scratch_path("no/folder.csv")), "folder.csv"},
        {fix + "fix more all peridem/breaks 5 " + scratch_path("more.csv"), "only one"},
        {fix + "run 0", "needs a PERIDEM pair style"}})
    EXPECT_THAT(Simulation(block(1, 1, 1)).error_of(script), HasSubstr(message));
}
