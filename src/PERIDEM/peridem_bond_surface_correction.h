// SPDX-License-Identifier: GPL-2.0-only

// A node near a free surface lacks bonds, and mostly those across the surface. One factor for each
// node would restore its bulk stiffness but overshoot along the surface (by a fifth in a bar eight
// nodes across). So the factor depends on direction: it is the exponential of a sum of spherical
// harmonics, chosen so that the node has the continuum's isotropic stiffness. That also takes the
// lattice's anisotropy out of the interior.

#ifndef LMP_PERIDEM_BOND_SURFACE_CORRECTION_H
#define LMP_PERIDEM_BOND_SURFACE_CORRECTION_H

#include "peridem_util_math.h"

#include <array>
#include <vector>

namespace LAMMPS_NS {
namespace PeriDEM {

  class SurfaceCorrection {
   public:
    /// A bond's direction, and its share of the continuum's energy under dilation.
    struct Bond {
      Vec3 direction;
      double share;
    };

    /// A sliver or a stray pair of nodes cannot be made a continuum, and trying ruins the time step.
    static constexpr double LARGEST_FACTOR = 20;

    static SurfaceCorrection fit(const std::vector<Bond> &bonds, bool flat);

    /// The node's factor on a bond. The bond takes the mean of its two nodes' factors.
    double factor(const Vec3 &direction) const;

    /// The exponent's constant term, then those of the harmonics of degrees 2 and 4.
    static constexpr int MODES = 14;
    std::array<double, 1 + MODES> exponent{};
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
