// SPDX-License-Identifier: GPL-2.0-only
#include "mesh_test.h"
#include "packing/sieve.h"

#include <gmock/gmock.h>

#include <sstream>

namespace peridem::mesh {
namespace {

  using ::testing::HasSubstr;
  using Sieve = MeshTest;

  std::vector<double> diameters(const std::string &table, std::size_t count, int dimension = 3,
                                std::uint32_t seed = 1)
  {
    save("sieve.csv", table);
    std::ostringstream notes;
    return sieve_diameters(read_grading("sieve.csv", notes), count, seed, dimension);
  }

  double mass_passing(const std::vector<double> &sizes, double opening, int dimension = 3)
  {
    double passing = 0, total = 0;
    for (const double size : sizes) {
      total += std::pow(size, dimension);
      if (size <= opening) passing += std::pow(size, dimension);
    }
    return passing / total;
  }

  TEST_F(Sieve, MassFollowsTheTableToWithinOneGrain)
  {
    for (const int dimension : {2, 3})
      for (const std::size_t count : {50, 2000}) {
        const auto sizes = diameters("1,0\n2,30\n4,100\n", count, dimension);
        ASSERT_EQ(sizes.size(), count);
        const double largest = *std::max_element(sizes.begin(), sizes.end());
        const double grain = 1 - mass_passing(sizes, largest * (1 - 1e-9), dimension);
        // With the mass in d^n, the integral of dm / d^n is the number of grains in a unit of it. So
        // a grain of the coarsest opening, 4 = 2 * 2, would hold 4^n times that over the count.
        const double ratio = std::pow(2, dimension);
        const double number = (0.3 + 0.7 / ratio) * (1 - 1 / ratio) / std::log(ratio);
        EXPECT_LT(grain, ratio * ratio * number / count);
        // Of the sand's grains, one in `count` is coarser than this, and the largest stands for those.
        const double quantile = std::pow(
            1 / (ratio * ratio) + number * std::log(ratio) / (0.7 * count), -1.0 / dimension);
        EXPECT_GT(largest, quantile);
        EXPECT_LT(largest, 4);
        for (const auto &[opening, passing] :
             {std::pair(1.0, 0.0), {std::sqrt(2), 0.15}, {2, 0.3}, {std::sqrt(8), 0.65}, {4, 1}})
          EXPECT_NEAR(mass_passing(sizes, opening, dimension), passing, grain);
      }
  }

  TEST_F(Sieve, FewGrainsStillSpanAWideGrading)
  {
    // By number, 99 % of this sand is finer than 0.5, which passes only a third of its mass.
    const auto sizes = diameters("0.1 0\n10 100\n", 100);
    EXPECT_NEAR(mass_passing(sizes, 1), 0.5, 0.25);
    EXPECT_GT(*std::max_element(sizes.begin(), sizes.end()), 2);
  }

  TEST_F(Sieve, GapsStayEmptyAndFinesTakeTheFinestOpening)
  {
    const auto sizes = diameters("1 40\n2 40\n3 100\n", 1000);
    EXPECT_NEAR(*std::min_element(sizes.begin(), sizes.end()), 1, 1e-9);
    EXPECT_NEAR(mass_passing(sizes, 1.001), 0.4, 0.01);
    // One stratum straddles the gap.
    EXPECT_LE(std::count_if(sizes.begin(), sizes.end(),
                            [](double size) {
                              return size > 1.001 && size < 2;
                            }),
              1);
  }

  TEST_F(Sieve, LayoutsAgreeAndTheSeedOnlyShuffles)
  {
    const auto plain = diameters("1,0\n2,25\n4,100\n", 30);
    for (const char *table : {"4 1\n2 0.25\n1 0\n0 0\n", "Passing,Opening\n0,1\n25,2\n100,4\n",
                              "Size;Retained;Passing\n4;0;100\n2;75;25\n1;25;0\n"})
      EXPECT_EQ(diameters(table, 30), plain) << table;
    const auto other = diameters("1,0\n2,25\n4,100\n", 30, 3, 2);
    EXPECT_NE(other, plain);
    EXPECT_TRUE(std::is_permutation(other.begin(), other.end(), plain.begin()));
  }

  TEST_F(Sieve, ALittleMayStayOnTheCoarsestSieve)
  {
    save("-a sheet.csv", "size (um),mass\n4,3\n2,50\n1,47\n");
    std::ostringstream notes;
    const Grading grading = read_grading("-a sheet.csv", notes);
    EXPECT_NEAR(grading.at(3).passing, 0.97, 1e-12);
    EXPECT_NEAR(grading.at(4).opening, std::sqrt(32), 1e-12);
    EXPECT_THAT(notes.str(), HasSubstr("opening from 'size (um)', 1 to 4 um"));
    EXPECT_THAT(notes.str(), HasSubstr("3 % on the coarsest sieve"));
  }

  TEST_F(Sieve, BadTablesAreRefusedWithTheCause)
  {
    const std::string pack = "pack cube:1 --count 9 --nodes 8 -o a.data --sieve sieve.csv";
    expect_refusal(pack, {"sieve.csv: cannot be read"});
    for (const auto &[table, cause] :
         {std::pair("1 100\n2 70\n4 0\n", "line 2: the amount passing must rise"),
          {"1 0\n2 30\n4 90\n", "the coarsest sieve"},
          {"1e-9 0\n4 100\n", "the openings span"}}) {
      save("sieve.csv", table);
      expect_refusal(pack, {std::string("sieve.csv: ") + cause});
    }
  }

  TEST_F(Sieve, TheGradingThatWasReachedIsPrintedAndAMissNamesACountThatWillDo)
  {
    save("sieve.csv", "2,100\n1.4,78\n1,55\n0.71,35\n0.5,19\n0.355,8\n0.25,0\n");
    const std::string pack =
        "pack sphere:1 --nodes 20 --packing grid --sieve sieve.csv --sieve-size volume --count ";
    std::vector<double> sizes = mesh(pack + "60").volumes;
    for (double &size : sizes) size = sphere_diameter(size);
    std::istringstream row(output.substr(output.find("\n    0.5 ")));
    double opening = 0, asked = 0, reached = 0;
    row >> opening >> asked >> reached;
    EXPECT_EQ(asked, 19);
    EXPECT_NEAR(reached, 100 * mass_passing(sizes, 0.5), 0.05);
    ASSERT_THAT(errors, HasSubstr("needs about --count "));
    mesh(pack + errors.substr(errors.find("--count ") + 8));
    EXPECT_THAT(errors, ::testing::Not(HasSubstr("of the sample pass")));
  }

}    // namespace
}    // namespace peridem::mesh
