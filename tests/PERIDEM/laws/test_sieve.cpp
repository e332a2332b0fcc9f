// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_measure_sieve.h"

#include <gtest/gtest.h>

#include <functional>

using namespace LAMMPS_NS::PeriDEM;

namespace {

using Balls = std::vector<NodeBall>;

/// From -1 to 1.
double noise(int seed, int index)
{
  return double(hash(seed, index) >> 11) * 0x1p-52 - 1;
}

Vec3 odd_direction(int seed)
{
  return unit({noise(seed, 0), noise(seed, 1), noise(seed, 2)});
}

Balls turned(Balls balls, int seed, bool flat = false)
{
  const Rotation turn =
      Rotation::by(3 * noise(seed, 3), flat ? Vec3{0, 0, 1} : odd_direction(seed));
  for (NodeBall &ball : balls) ball.centre = turn.forth(ball.centre) + Vec3{31, -7, flat ? 0 : 5.0};
  return balls;
}

/// Unit cells around the origin.
Balls lattice(int nx, int ny, int nz, const std::function<bool(const Vec3 &)> &inside = nullptr)
{
  Balls balls;
  for (int k = 0; k < nx * ny * nz; ++k) {
    const int i = k % nx, j = k / nx % ny, l = k / nx / ny;
    const Vec3 x{i - (nx - 1) / 2.0, j - (ny - 1) / 2.0, l - (nz - 1) / 2.0};
    if (!inside || inside(x)) balls.push_back({x, 0.5});
  }
  return balls;
}

double width(const Balls &balls, const Vec3 &direction)
{
  double lo = HUGE_VAL, hi = -HUGE_VAL;
  for (const NodeBall &ball : balls) {
    lo = std::min(lo, dot(ball.centre, direction) - ball.radius);
    hi = std::max(hi, dot(ball.centre, direction) + ball.radius);
  }
  return hi - lo;
}

/// Branch and bound over rotation vectors. Within `angle` of an attitude no width differs by more than
/// that angle times the piece's length, so this tells for certain whether any opening is below `side`.
bool passes_below(const Balls &balls, double side, double length, const Vec3 &centre = {0, 0, 1e-3},
                  double half = PI)
{
  const double angle = std::sqrt(3) * half;
  if (norm(centre) - angle > PI) return false;
  const Rotation turn = Rotation::by(norm(centre), unit(centre));
  const double here = std::max(width(balls, turn.x), width(balls, turn.y));
  if (here < side) return true;
  if (here - angle * length >= side) return false;
  for (int k = 0; k < 8; ++k)
    if (passes_below(balls, side, length,
                     centre + half * Vec3{(k & 1) - 0.5, (k >> 1 & 1) - 0.5, (k >> 2) - 0.5},
                     half / 2))
      return true;
  return false;
}

}    // namespace

// The centres make a box that is a spacing smaller, which passes square on or along the diagonal.
TEST(Sieve, ABoxPassesByItsMiddleSideOrAlongTheDiagonal)
{
  for (const auto &[a, b, c] : std::vector<std::array<int, 3>>{{1, 1, 1},
                                                               {2, 1, 1},
                                                               {40, 1, 1},
                                                               {2, 2, 1},
                                                               {2, 2, 2},
                                                               {7, 7, 7},
                                                               {9, 7, 5},
                                                               {9, 8, 3},
                                                               {12, 12, 1},
                                                               {12, 11, 5},
                                                               {100, 4, 3},
                                                               {60, 9, 2}})
    for (int seed = 0; seed < 8; ++seed) {
      const double wanted = 1 + std::min(b - 1.0, (b + c - 2) / std::sqrt(2));
      const Balls box = lattice(c, a, b);
      EXPECT_NEAR(sieve_size(seed ? turned(box, seed) : box, false), wanted, 1e-6 * wanted)
          << a << " x " << b << " x " << c << ", turn " << seed;
    }
}

// The squares of two perpendicular widths add up to at least b^2 + c^2, and the two can be made equal.
TEST(Sieve, AnEllipsoidPassesAtTheRootMeanSquareOfItsShorterAxes)
{
  for (const Vec3 &axes : {Vec3{10, 10, 10}, {18, 12, 8}, {40, 9, 6}, {20, 20, 5}}) {
    const double wanted = std::sqrt((square(axes.y) + square(axes.z)) / 2);
    Balls surface;
    for (const Vec3 &each : OpeningSearch::fan(4000, false))
      for (double half : {-0.5, 0.5})
        surface.push_back({half * Vec3{axes.x * each.x, axes.y * each.y, axes.z * each.z}, 1e-6});
    const Balls filled = lattice(axes.x, axes.y, axes.z, [&axes](const Vec3 &x) {
      return square(x.x / axes.x) + square(x.y / axes.y) + square(x.z / axes.z) < 0.25;
    });
    for (int seed = 1; seed < 4; ++seed) {
      EXPECT_NEAR(sieve_size(turned(surface, seed), false), wanted, 0.003 * wanted) << axes.x;
      EXPECT_NEAR(sieve_size(turned(filled, seed), false), wanted, 1) << axes.x;
    }
  }
}

TEST(Sieve, NoOpeningIsMuchSmallerForAnIrregularPiece)
{
  for (int seed = 1; seed <= 6; ++seed) {
    Balls balls;
    for (int k = 0; k < 4 + 2 * seed; ++k)
      balls.push_back(
          {{3 * noise(seed, 4 * k), 2 * noise(seed, 4 * k + 1), 2 * noise(seed, 4 * k + 2)},
           0.5 + 0.2 * noise(seed, 4 * k + 3)});
    double length = 0;
    for (const NodeBall &a : balls)
      for (const NodeBall &b : balls) length = std::max(length, norm(a.centre - b.centre));
    const double size = sieve_size(balls, false);
    EXPECT_FALSE(passes_below(balls, 0.99 * size, length)) << seed;
    EXPECT_TRUE(passes_below(balls, 1.01 * size, length)) << seed;
  }
}

TEST(Sieve, In2DItIsTheLeastWidth)
{
  // The centres of this staircase make a right triangle with legs of 8.
  const Balls triangle = lattice(9, 9, 1, [](const Vec3 &x) {
    return x.x + x.y < 0.5;
  });
  for (int seed = 1; seed < 8; ++seed) {
    EXPECT_NEAR(sieve_size(turned(lattice(12, 5, 1), seed, true), true), 5, 1e-6);
    EXPECT_NEAR(sieve_size(turned(lattice(6, 6, 1), seed, true), true), 6, 1e-6);
    EXPECT_NEAR(sieve_size(turned(lattice(1, 30, 1), seed, true), true), 1, 1e-6);
    EXPECT_NEAR(sieve_size(turned(triangle, seed, true), true), 1 + 8 / std::sqrt(2), 1e-6);
  }
}

TEST(PrincipalAxes, AreThoseThatTheTensorWasMadeOf)
{
  const Rotation frame = Rotation::by(1.1, odd_direction(5));
  SymmetricTensor tensor;
  tensor.add(-2, frame.x);
  tensor.add(7, frame.y);
  tensor.add(1e-3, frame.z);
  const auto axes = principal_axes(tensor);
  const PrincipalAxis wanted[] = {{7, frame.y}, {1e-3, frame.z}, {-2, frame.x}};
  for (int k = 0; k < 3; ++k) {
    EXPECT_NEAR(axes[k].value, wanted[k].value, 1e-14);
    EXPECT_LT(norm(cross(axes[k].direction, wanted[k].direction)), 1e-14);
    EXPECT_NEAR(norm(axes[k].direction), 1, 1e-14);
  }
}
