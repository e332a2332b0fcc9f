// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_surface_correction.h"

using namespace LAMMPS_NS::PeriDEM;

namespace {

constexpr int MODES = 5;
using Modes = std::array<double, MODES>;

/// Keeps the fit finite when a node's bonds do not span every direction.
constexpr double RIDGE = 1e-4;

/// An orthonormal basis of traceless quadratic forms. The first two lie in the xy plane.
Modes basis(const Vec3 &n)
{
  const double root2 = std::sqrt(2.0), root6 = std::sqrt(6.0);
  return {{(n.x * n.x - n.y * n.y) / root2, root2 * n.x * n.y, root2 * n.x * n.z, root2 * n.y * n.z,
           (2 * n.z * n.z - n.x * n.x - n.y * n.y) / root6}};
}

double inner(const Modes &a, const Modes &b)
{
  double sum = 0;
  for (int k = 0; k < MODES; ++k) sum += a[k] * b[k];
  return sum;
}

/// log(sum of share exp(a . basis)) plus the ridge. It is convex in a, and its gradient is the
/// deviatoric part of the node's stress, so the fit is its minimum.
struct Objective {
  double log_total = 0;
  Modes gradient{};
  std::array<Modes, MODES> hessian{};

  Objective(const std::vector<SurfaceCorrection::Bond> &bonds, const Modes &a)
  {
    double total = 0;
    for (const auto &bond : bonds) {
      const Modes b = basis(bond.direction);
      const double weight = bond.share * std::exp(inner(a, b));
      total += weight;
      for (int k = 0; k < MODES; ++k) {
        gradient[k] += weight * b[k];
        for (int l = 0; l < MODES; ++l) hessian[k][l] += weight * b[k] * b[l];
      }
    }
    log_total = std::log(total);
    for (int k = 0; k < MODES; ++k) gradient[k] /= total;
    for (int k = 0; k < MODES; ++k) {
      for (int l = 0; l < MODES; ++l)
        hessian[k][l] = hessian[k][l] / total - gradient[k] * gradient[l];
      hessian[k][k] += RIDGE;
    }
    for (int k = 0; k < MODES; ++k) gradient[k] += RIDGE * a[k];
  }

  /// Newton's step in the first `count` modes. The Hessian is positive definite: no pivoting.
  Modes step(int count) const
  {
    std::array<Modes, MODES> matrix = hessian;
    Modes right = gradient, solution{};
    for (int k = 0; k < count; ++k)
      for (int l = k + 1; l < count; ++l) {
        const double ratio = matrix[l][k] / matrix[k][k];
        for (int m = k; m < count; ++m) matrix[l][m] -= ratio * matrix[k][m];
        right[l] -= ratio * right[k];
      }
    for (int k = count - 1; k >= 0; --k)
      solution[k] = (-right[k] - inner(matrix[k], solution)) / matrix[k][k];
    return solution;
  }
};

}    // namespace

SurfaceCorrection SurfaceCorrection::fit(const std::vector<Bond> &bonds, bool flat)
{
  SurfaceCorrection result;
  Modes a{};
  Objective here(bonds, a);
  if (!std::isfinite(here.log_total)) return result;    // no bond carries anything

  // The bound on the exponent keeps exp() finite; only bonds in one plane or line reach it.
  constexpr double LARGEST_EXPONENT = 200;
  for (int iteration = 0; iteration < 100; ++iteration) {
    const Modes step = here.step(flat ? 2 : MODES);
    const double size = std::sqrt(inner(step, step));
    if (size < 1e-11 || inner(a, a) > square(LARGEST_EXPONENT)) break;

    // Along a step of this length the Hessian changes little enough for the objective to fall.
    const double fraction = std::log1p(2 * size) / (2 * size);
    for (int k = 0; k < MODES; ++k) a[k] += fraction * step[k];
    here = Objective(bonds, a);
  }

  result.exponent[0] = -here.log_total;
  for (int k = 0; k < MODES; ++k) result.exponent[k + 1] = a[k];
  return result;
}

double SurfaceCorrection::factor(const Vec3 &direction) const
{
  const Modes b = basis(direction);
  double sum = exponent[0];
  for (int k = 0; k < MODES; ++k) sum += exponent[k + 1] * b[k];
  return smaller(std::exp(sum), LARGEST_FACTOR);
}
