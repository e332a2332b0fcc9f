// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_wall_law.h"

#include <gtest/gtest.h>

#include <random>
#include <vector>

using namespace LAMMPS_NS::PeriDEM;

namespace {

/// The part's measure and first moment by the midpoint rule over x and y, and exactly along z.
std::pair<double, Vec3> quadrature(const std::vector<HalfSpace> &walls, bool flat)
{
  const int cells = flat ? 2000 : 600;
  const double h = 2.0 / cells;
  double measure = 0;
  Vec3 moment{0, 0, 0};
  for (int i = 0; i < cells; ++i)
    for (int j = 0; j < cells; ++j) {
      const double x = -1 + (i + 0.5) * h, y = -1 + (j + 0.5) * h;
      if (x * x + y * y >= 1) continue;
      double top = flat ? 0.5 : std::sqrt(1 - x * x - y * y), bottom = -top;
      for (const HalfSpace &wall : walls) {
        const double room = -wall.distance - wall.normal.x * x - wall.normal.y * y;
        if (wall.normal.z > 0) top = std::min(top, room / wall.normal.z);
        if (wall.normal.z < 0) bottom = std::max(bottom, room / wall.normal.z);
        if (wall.normal.z == 0 && room < 0) top = -HUGE_VAL;
      }
      if (top <= bottom) continue;
      measure += h * h * (top - bottom);
      moment = moment + h * h * (top - bottom) * Vec3{x, y, (top + bottom) / 2};
    }
  return {measure, moment};
}

void expect_matches_quadrature(const std::vector<HalfSpace> &walls, bool flat)
{
  const BallPart part = flat ? disc_part(walls.data(), walls.size())
                             : ball_part(walls.data(), walls.size());
  Vec3 moment{0, 0, 0};
  for (std::size_t w = 0; w < walls.size(); ++w) moment = moment - part.moment[w] * walls[w].normal;
  const auto [measure, wanted_moment] = quadrature(walls, flat);
  EXPECT_NEAR(part.measure, measure, 2e-4);
  EXPECT_LT(norm(moment - wanted_moment), 2e-4);
}

}    // namespace

TEST(WallLaw, WallsAtAnyAngleMatchQuadrature)
{
  std::mt19937 engine(1);
  const auto random = [&engine] {
    return engine() / 2147483648.0 - 1;
  };
  for (int trial = 0; trial < 150; ++trial) {
    SCOPED_TRACE(trial);
    const bool flat = trial % 5 == 0;
    std::vector<HalfSpace> walls(1 + trial % 3);
    for (HalfSpace &wall : walls)
      wall = {unit(Vec3{random(), random(), flat ? 0 : random()}), 0.75 * random() - 0.2};
    expect_matches_quadrature(walls, flat);
  }
}

TEST(WallLaw, ParallelCoincidentAndConcurrentWalls)
{
  for (bool flat : {false, true}) {
    const Vec3 a = flat ? Vec3{0.6, 0.8, 0} : Vec3{0.6, 0, 0.8},
               b = flat ? unit({-0.9, 0.5, 0}) : unit({-0.3, 0.5, 0.7});
    const Vec3 between = unit(a + b);
    const std::vector<std::vector<HalfSpace>> cases{
        {{a, 0.2}, {a, 0.2}},
        {{a, 0.2}, {a, 0.5}},
        {{a, 0.2}, {-1 * a, 0.3}},
        {{a, -0.2}, {-1 * a, -0.3}},
        {{a, 0}, {b, 0}},
        {{a, 0}, {b, 0}, {between, 0}},
        {{a, 0.1}, {b, 0.1}, {a, 0.1}},
        {{a, 0.3}, {b, 0.3 * dot(a, b)}},
        {{a, 0.1}, {b, 0.1}, {between, 0.2 / norm(a + b)}}};
    for (std::size_t k = 0; k < cases.size(); ++k) {
      SCOPED_TRACE(std::to_string(k) + (flat ? " in 2D" : " in 3D"));
      expect_matches_quadrature(cases[k], flat);
    }
  }
}

TEST(WallLaw, OneWallAgreesWithTheGeneralGeometry)
{
  for (bool flat : {false, true})
    for (int tenths = -9; tenths <= 9; ++tenths) {
      const HalfSpace wall{{0, 1, 0}, tenths / 10.0};
      const BallPart part = flat ? disc_part(&wall, 1) : ball_part(&wall, 1);
      EXPECT_NEAR(wall_spring(wall.distance, flat).force, part.measure - part.moment[0], 1e-14);
    }
}

TEST(WallLaw, EnergyForceAndStiffnessAreDerivatives)
{
  const double h = 1e-5;
  for (bool flat : {false, true}) {
    EXPECT_EQ(wall_spring(1, flat).energy, 0);
    for (double d : {-1.7, -0.8, -0.3, 0.0, 0.4, 0.95}) {
      const Spring here = wall_spring(d, flat), nearer = wall_spring(d - h, flat),
                   farther = wall_spring(d + h, flat);
      EXPECT_NEAR((nearer.energy - farther.energy) / (2 * h), here.force, 1e-8);
      EXPECT_NEAR((nearer.force - farther.force) / (2 * h), here.stiffness, 1e-8);
      EXPECT_LE(here.stiffness, wall_spring(stiffest_wall_distance(flat), flat).stiffness);
    }
  }
}
