// SPDX-License-Identifier: GPL-2.0-only
// Materials, sizes, combined bodies, and what the program leaves and prints.

#include "cli/program.h"
#include "mesh_test.h"

#include <gmock/gmock.h>

#include <sstream>

namespace peridem::mesh {

using Samples = MeshTest;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

TEST_F(Samples, EachMaterialGetsItsType)
{
  const std::string sources = "pack cube:2 sphere:1 cube:3 --count 4 --spacing 1 --packing grid ";
  const Written by_density = mesh(sources + "--density 2650,1200,2650");
  EXPECT_THAT(by_density.types, ElementsAre(1, 2, 1, 1));
  EXPECT_THAT(by_density.densities, ElementsAre(2650, 1200, 2650, 2650));
  EXPECT_THAT(contents("out.data"), HasSubstr("2 atom types"));
  EXPECT_THAT(mesh(sources + "--types 1,2,4").types, ElementsAre(1, 2, 4, 1));
  EXPECT_THAT(contents("out.data"), HasSubstr("4 atom types"));
  expect_refusal(sources + "--density 1,2 -o a.data", {"--density", "3 sources"});
}

TEST_F(Samples, AMixtureGetsItsSharesOfTheMass)
{
  // A cube of the second kind weighs 1 / 16 of one of the first.
  const std::string cubes = "pack cube:4 cube:2 --density 2000,1000 --packing grid ";
  const Written written = mesh(cubes + "--shares 80,20 --count 20 --spacing 1");
  EXPECT_EQ(std::count(written.types.begin(), written.types.end(), 1), 4);
  EXPECT_THAT(errors, HasSubstr("the shares of the mass are 80, 20 %"));

  save("sieve.csv", "opening (mm),passing (%)\n1,0\n3,100\n");
  const Written graded =
      mesh(cubes + "--shares 7,3 --count 100 --nodes 30 --sieve sieve.csv --sieve-size volume");
  double masses[2] = {0, 0};
  for (std::size_t n = 0; n < 100; ++n)
    masses[graded.types[n] - 1] += graded.densities[n] * graded.volumes[n];
  EXPECT_NEAR(masses[1] / (masses[0] + masses[1]), 0.3, 0.005);

  expect_refusal(cubes + "--shares 1,2,3 --count 9 --spacing 1 -o a.data",
                 {"--shares", "2 sources"});
  expect_refusal(cubes + "--shares 999,1 --count 3 --spacing 1 -o a.data",
                 {"cube:2", "raise --count"});
}

TEST_F(Samples, ASieveTableSetsTheSizesOfAnyShape)
{
  save("sieve.csv", "opening (mm),passing (%)\n1,0\n2,100\n");
  const Written written =
      mesh("pack sand:7 cube:0.1 --count 200 --sieve sieve.csv --sieve-size volume "
           "--scale 1e-3 --nodes 20 --packing grid");
  double total = 0, fine = 0;
  for (const double volume : written.volumes) {
    const double diameter = std::cbrt(6 * volume / M_PI);
    EXPECT_TRUE(diameter >= 1e-3 && diameter <= 2e-3) << diameter;
    total += volume;
    fine += diameter < std::sqrt(2.0) * 1e-3 ? volume : 0;
  }
  EXPECT_NEAR(fine / total, 0.5, 0.01);
  EXPECT_NEAR(written.node_volumes.size(), 4000, 400);
}

// A plate of 6 x 4 x 1 passes along the diagonal, at 5 / sqrt(2), less a little for its nodes' round edges.
TEST_F(Samples, APlateGetsTheSizeThatJustPassesTheSieve)
{
  save("sieve.csv", "1,100\n2,100\n");
  const Written written =
      mesh("pack box:6,4,1 --count 1 --sieve sieve.csv --spacing 0.04 --packing grid --rotate no");
  const Vec3 sides = bounds_of(written.grains[0]).size();
  const double size = (sides[1] + sides[2]) / std::sqrt(2) + std::cbrt(written.node_volumes[0]);
  EXPECT_TRUE(size > 0.96 && size <= 1) << size;
  EXPECT_THAT(errors, ::testing::Not(HasSubstr("warning")));

  save("sieve.csv", "1,0\n2,50\n4,100\n");
  mesh("pack cube:1 --count 1 --sieve sieve.csv --nodes 27");
  EXPECT_THAT(errors, HasSubstr("of the sample pass the opening 2, where sieve.csv has 50 %"));
  expect_refusal("pack cube:1 --count 1 --sieve-size volume --nodes 27 -o a.data",
                 {"--sieve-size needs --sieve"});
}

TEST_F(Samples, BodiesAreCombinedWithTheirCutsAndOwnTypes)
{
  ASSERT_EQ(run("grain cylinder:2,6 --spacing 1 --density 7800 -o rod.data"), 0);
  ASSERT_EQ(run("grain vplate:16,10,2,5,0.5 --spacing 1 -o plate.data"), 0);
  const Written written = mesh("combine rod.data --turn x,90 --shift 0,8.1,0 plate.data");
  EXPECT_THAT(written.types, ElementsAre(1, 2));
  EXPECT_THAT(written.densities, ElementsAre(7800, 2650));
  EXPECT_NEAR(written.volumes[0], 24 * M_PI, 1e-11);
  EXPECT_NEAR(bounds_of(written.grains[0]).lo[1], 8.1 - 2.5, 1e-12);
  EXPECT_NEAR(bounds_of(written.grains[0]).size()[2], 3, 1e-12);

  std::istringstream before(contents("plate.cuts")), after(contents("out.cuts"));
  std::string comment;
  std::getline(before, comment);
  std::getline(after, comment);
  std::size_t id = 0, moved = 0, count = 0;
  for (; before >> id && after >> moved; ++count) ASSERT_EQ(moved, id + written.grains[0].size());
  EXPECT_GT(count, 100);
  EXPECT_FALSE(after >> moved);

  expect_refusal("combine rod.data plate.data -o both.data", {"grains 1 and 2"});
  expect_refusal("combine --shift 1,2,3 rod.data -o both.data", {"--shift must follow"});
  expect_refusal("combine rod.data --shift 1,2 -o both.data", {"--shift needs X,Y,Z"});
  expect_refusal("combine rod.data --spacing 1 -o both.data",
                 {"--spacing belongs to grain and pack"});
}

TEST_F(Samples, TheSeedChoosesASandGrain)
{
  const auto first = mesh("grain sand:1 --nodes 200 --seed 4").grains;
  EXPECT_EQ(mesh("grain sand:1 --nodes 200 --seed 4").grains, first);
  EXPECT_NE(mesh("grain sand:1 --nodes 200 --seed 5").grains, first);
}

TEST_F(Samples, AFailureLeavesEveryOutputAsItWas)
{
  mesh("grain shell:4,2 --spacing 1");
  const std::string data = contents("out.data"), script = contents("out.lmp"),
                    cuts = contents("out.cuts");
  std::filesystem::create_directory("out.vtu");
  expect_refusal("grain shell:5,3 --spacing 1 --preview -o out.data",
                 {"out.vtu", "cannot be written"});
  EXPECT_TRUE(contents("out.data") == data && contents("out.lmp") == script &&
              contents("out.cuts") == cuts);
}

TEST_F(Samples, OnlyATerminalGetsAProgressBar)
{
  for (const bool terminal : {true, false}) {
    std::ostringstream out, bar;
    ASSERT_EQ(run_program({"pack", "cube:3", "--count", "4", "--spacing", "1", "-o", "out.data"},
                          out, bar, terminal),
              0);
    if (terminal)
      EXPECT_THAT(
          bar.str(),
          testing::AllOf(HasSubstr("Meshing [####################....................] 50 %"),
                         HasSubstr("Packing [")));
    else
      EXPECT_EQ(bar.str(), "");
    for (const char *line :
         {"grains             4\n", "nodes              108\n", "volume error       0 %\n",
          "solid fraction", "suggested horizon  3.015\n"})
      EXPECT_THAT(out.str(), HasSubstr(line));
    EXPECT_THAT(out.str(), Not(HasSubstr("\r")));
  }
}

}    // namespace peridem::mesh
