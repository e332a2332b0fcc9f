// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_measure_grading.h"

#include <gtest/gtest.h>

#include <cmath>

using namespace LAMMPS_NS::PeriDEM;

TEST(Grading, SizesThatDifferByRoundingAreOne)
{
  const Grading grading({{2, 1}, {1, 1}, {std::nextafter(1.0, 2.0), 2}});
  ASSERT_EQ(grading.classes.size(), 2);
  EXPECT_EQ(grading.passing({0.999, std::nextafter(1.0, 0.0), 2}),
            (std::vector<double>{0, 0.75, 1}));
}

TEST(Grading, ADiameterIsTheSmallestThatLetsEnoughPass)
{
  std::vector<SizeClass> tenths;
  for (int k = 10; k > 0; --k) tenths.push_back({double(k), 0.1});
  const Grading grading(tenths);
  EXPECT_EQ(grading.diameter_passing(0.1), 1);
  EXPECT_EQ(grading.diameter_passing(0.11), 2);
  EXPECT_EQ(grading.diameter_passing(0.9), 9);
}

TEST(Grading, StepsKeepTheLargestOfEachInterval)
{
  const Grading grading({{1, 1}, {1.3, 1}, {1.5, 1}, {2.7, 1}, {16, 1}});
  EXPECT_EQ(grading.diameters_in_steps(2), (std::vector<double>{1.3, 2.7, 16}));
}

TEST(Grading, FinesAddNothingToThePotential)
{
  const Grading whole({{100, 4}});
  EXPECT_DOUBLE_EQ(whole.breakage_potential(1), 2);
  EXPECT_DOUBLE_EQ(relative_breakage(whole, Grading({{100, 1}, {10, 1}, {0.01, 2}}), 1),
                   1 - 0.75 / 2);
  EXPECT_EQ(relative_breakage(whole, Grading({{1, 4}}), 200), 0);
}

TEST(Grading, AFractalHasItsDimensionAndIsEinavsUltimate)
{
  for (double dimension : {2.0, 2.6}) {
    std::vector<SizeClass> particles;
    particles.reserve(100000);
    for (int k = 0; k < 100000; ++k)
      particles.push_back({7 * std::pow((k + 0.5) / 1e5, 1 / (3 - dimension)), 1});
    const Grading fractal(particles), initial({{7, 1}, {5, 3}});
    EXPECT_NEAR(fractal.fractal_dimension(0.1), dimension, 1e-3);
    EXPECT_EQ(fractal.fractal_dimension(4), 0);
    EXPECT_NEAR(einav_breakage(initial, fractal, dimension), 1, 1e-4);
    EXPECT_EQ(einav_breakage(initial, initial, dimension), 0);
  }
}

TEST(Grading, NoParticlesGiveZeros)
{
  const Grading none({});
  EXPECT_EQ(none.passing({1})[0], 0);
  EXPECT_EQ(none.diameter_passing(0.5), 0);
  EXPECT_EQ(relative_breakage(none, none, 1), 0);
  EXPECT_EQ(einav_breakage(none, none, 2.6), 0);
  EXPECT_EQ(none.fractal_dimension(1), 0);
}
