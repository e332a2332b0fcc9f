// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_bond_surface_correction.h"

using namespace LAMMPS_NS::PeriDEM;

namespace {

constexpr int MODES = SurfaceCorrection::MODES, FLAT_MODES = 4;
using Modes = std::array<double, MODES>;

/// Keeps the fit finite when a node's bonds do not span every direction.
constexpr double RIDGE = 1e-3;

/// The real spherical harmonics of degrees 2 and 4, each with a mean square of 2/15. The first four
/// are the ones that a 2D sample has.
Modes harmonics(const Vec3 &n)
{
  const double xy = n.x * n.y, xz = n.x * n.z, yz = n.y * n.z;
  const double xx = n.x * n.x, yy = n.y * n.y, zz = n.z * n.z;
  return {{std::sqrt(0.5) * (xx - yy), std::sqrt(2.0) * xy,
           std::sqrt(21.0 / 32) * (square(xx - yy) - 4 * xy * xy), std::sqrt(10.5) * xy * (xx - yy),
           std::sqrt(2.0) * xz, std::sqrt(2.0) * yz, std::sqrt(1.0 / 6) * (3 * zz - 1),
           std::sqrt(5.25) * xz * (xx - 3 * yy), std::sqrt(5.25) * yz * (3 * xx - yy),
           std::sqrt(0.375) * (xx - yy) * (7 * zz - 1), std::sqrt(1.5) * xy * (7 * zz - 1),
           std::sqrt(0.75) * xz * (7 * zz - 3), std::sqrt(0.75) * yz * (7 * zz - 3),
           std::sqrt(3.0 / 160) * (35 * zz * zz - 30 * zz + 3)}};
}

double inner(const Modes &a, const Modes &b)
{
  double sum = 0;
  for (int k = 0; k < MODES; ++k) sum += a[k] * b[k];
  return sum;
}

/// log(sum of share exp(a . harmonics)) plus the ridge. It is convex in a, and its gradient is the
/// anisotropic part of the node's stiffness, so the fit is its minimum.
class Objective {
 public:
  explicit Objective(const std::vector<SurfaceCorrection::Bond> &bonds)
  {
    for (const auto &bond : bonds)
      if (bond.share > 0) terms.push_back({harmonics(bond.direction), bond.share});
  }

  bool empty() const { return terms.empty(); }

  double log_total(const Modes &a) const
  {
    const double peak = extremes(a)[1];
    double total = 0;
    for (const Term &term : terms) total += term.share * std::exp(inner(a, term.modes) - peak);
    return peak + std::log(total);
  }

  /// The least and the greatest of a . harmonics over the bonds.
  std::array<double, 2> extremes(const Modes &a) const
  {
    std::array<double, 2> range{{HUGE_VAL, -HUGE_VAL}};
    for (const Term &term : terms) {
      const double value = inner(a, term.modes);
      range = {{smaller(range[0], value), larger(range[1], value)}};
    }
    return range;
  }

  /// Newton's step in the first `count` modes.
  Modes step(const Modes &a, int count) const
  {
    const double offset = log_total(a);
    Modes gradient{};
    std::array<Modes, MODES> hessian{};
    for (const Term &term : terms) {
      const double weight = term.share * std::exp(inner(a, term.modes) - offset);
      for (int k = 0; k < count; ++k) {
        const double weighted = weight * term.modes[k];
        gradient[k] += weighted;
        for (int l = 0; l < MODES; ++l) hessian[k][l] += weighted * term.modes[l];
      }
    }
    Modes right{};
    for (int k = 0; k < count; ++k) {
      for (int l = 0; l < count; ++l) hessian[k][l] -= gradient[k] * gradient[l];
      hessian[k][k] += RIDGE;
      right[k] = -gradient[k] - RIDGE * a[k];
    }
    return solve(hessian, right, count);
  }

 private:
  struct Term {
    Modes modes;
    double share;
  };
  std::vector<Term> terms;

  /// The matrix is positive definite, so it needs no pivoting.
  static Modes solve(std::array<Modes, MODES> &matrix, Modes &right, int count)
  {
    for (int k = 0; k < count; ++k)
      for (int l = k + 1; l < count; ++l) {
        const double ratio = matrix[l][k] / matrix[k][k];
        for (int m = k; m < count; ++m) matrix[l][m] -= ratio * matrix[k][m];
        right[l] -= ratio * right[k];
      }
    Modes solution{};
    for (int k = count - 1; k >= 0; --k)
      solution[k] = (right[k] - inner(matrix[k], solution)) / matrix[k][k];
    return solution;
  }
};

}    // namespace

SurfaceCorrection SurfaceCorrection::fit(const std::vector<Bond> &bonds, bool flat)
{
  SurfaceCorrection result;
  const Objective objective(bonds);
  if (objective.empty()) return result;

  Modes a{};
  for (int iteration = 0; iteration < 100; ++iteration) {
    const Modes step = objective.step(a, flat ? FLAT_MODES : MODES);
    const std::array<double, 2> range = objective.extremes(step);
    const double spread = range[1] - range[0];

    // Along this much of the step, the Hessian changes little enough for the objective to fall.
    const double fraction = spread > 0 ? std::log1p(spread) / spread : 1;
    for (int k = 0; k < MODES; ++k) a[k] += fraction * step[k];
    if (spread < 1e-6) break;    // what is left is of the order of its square
  }

  result.exponent[0] = -objective.log_total(a);
  for (int k = 0; k < MODES; ++k) result.exponent[k + 1] = a[k];
  return result;
}

double SurfaceCorrection::factor(const Vec3 &direction) const
{
  const Modes modes = harmonics(direction);
  double sum = exponent[0];
  for (int k = 0; k < MODES; ++k) sum += exponent[k + 1] * modes[k];
  return smaller(std::exp(sum), LARGEST_FACTOR);
}
