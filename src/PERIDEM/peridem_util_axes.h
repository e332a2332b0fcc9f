// SPDX-License-Identifier: GPL-2.0-only

// The principal values and directions of a symmetric tensor.

#ifndef LMP_PERIDEM_UTIL_AXES_H
#define LMP_PERIDEM_UTIL_AXES_H

#include "peridem_util_math.h"

#include <algorithm>
#include <array>

namespace LAMMPS_NS {
namespace PeriDEM {

  struct PrincipalAxis {
    double value;
    Vec3 direction;    ///< of unit length, with its largest component positive
  };

  /// From the largest value to the smallest, by Jacobi's rotations.
  inline std::array<PrincipalAxis, 3> principal_axes(const SymmetricTensor &tensor)
  {
    constexpr int SWEEPS = 8;
    std::array<PrincipalAxis, 3> axes{
        {{tensor.xx, {1, 0, 0}}, {tensor.yy, {0, 1, 0}}, {tensor.zz, {0, 0, 1}}}};
    double shear[3] = {tensor.yz, tensor.xz, tensor.xy};    // by the axis that each lacks
    for (int turn = 0; turn < 3 * SWEEPS; ++turn) {
      const int r = turn % 3, p = (r + 1) % 3, q = (r + 2) % 3;
      const PrincipalAxis a = axes[p], b = axes[q];
      if (std::fabs(shear[r]) <= 1e-15 * (std::fabs(a.value) + std::fabs(b.value))) continue;
      const double cotangent = (b.value - a.value) / (2 * shear[r]);    // of twice the angle
      const double t =
          std::copysign(1.0, cotangent) / (std::fabs(cotangent) + std::sqrt(1 + square(cotangent)));
      const double c = 1 / std::sqrt(1 + t * t), s = t * c, with_a = shear[q], with_b = shear[p];
      axes[p] = {a.value - t * shear[r], c * a.direction - s * b.direction};
      axes[q] = {b.value + t * shear[r], s * a.direction + c * b.direction};
      shear[q] = c * with_a - s * with_b;
      shear[p] = s * with_a + c * with_b;
      shear[r] = 0;
    }
    for (PrincipalAxis &axis : axes) {
      const Vec3 d = axis.direction;
      if (std::max({d.x, d.y, d.z}) < -std::min({d.x, d.y, d.z})) axis.direction = Vec3() - d;
    }
    std::stable_sort(axes.begin(), axes.end(), [](const PrincipalAxis &a, const PrincipalAxis &b) {
      return a.value > b.value;
    });
    return axes;
  }

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
