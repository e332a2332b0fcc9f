// SPDX-License-Identifier: GPL-2.0-only

// From a material's continuum constants to those of its bonds.

#ifndef LMP_PERIDEM_BOND_MATERIAL_H
#define LMP_PERIDEM_BOND_MATERIAL_H

#include "peridem_util_math.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// Three dimensions, or plane stress in a sheet of some thickness.
  struct Space {
    int dimension = 3;
    double thickness = 0;

    bool flat() const { return dimension == 2; }

    /// The side of the cubic or square cell that has this volume.
    double spacing(double volume) const
    {
      return flat() ? std::sqrt(volume / thickness) : std::cbrt(volume);
    }

    double ball_volume(double radius) const
    {
      return flat() ? PI * square(radius) * thickness : sphere_volume(radius);
    }

    /// The continuum's sum of c xi V over a horizon, over Young's modulus.
    double whole_horizon() const { return flat() ? 6 : 12; }
  };

  enum class Profile { CONSTANT, CONIC };

  /// Bonds alone fix Poisson's ratio, at 1/4 in 3D and 1/3 in plane stress.
  inline double youngs_from_bulk(double bulk, const Space &space)
  {
    return space.flat() ? bulk : 1.5 * bulk;
  }

  /// Young's modulus of the bonds that have a material's shear modulus, over the material's.
  inline double bond_share(double poisson, const Space &space)
  {
    return (space.flat() ? 4.0 / 3 : 1.25) / (1 + poisson);
  }

  /// A material's stiffness against dilatation, over that of those bonds.
  inline double bulk_ratio(double poisson, const Space &space)
  {
    return (1 + poisson) / (space.flat() ? 2 * (1 - poisson) : 2.5 * (1 - 2 * poisson));
  }

  /// A node's factor on its half of each bond. Below the eighth of a horizon that a cube's corner has, it
  /// no longer makes up for what is missing: a sliver would ruin the time step.
  inline double state_scale(double fullness)
  {
    return 0.5 / larger(fullness, 0.125);
  }

  /// The micromodulus at zero length, over Young's modulus.
  inline double micromodulus_ratio(double horizon, Profile profile, const Space &space)
  {
    const bool conic = profile == Profile::CONIC;
    if (space.flat()) return (conic ? 36 : 9) / (PI * space.thickness * cube(horizon));
    return (conic ? 60 : 12) / (PI * square(square(horizon)));
  }

  /// The stretch at which the bonds across a unit area of crack hold the fracture energy.
  inline double critical_stretch(double fracture_energy, double youngs, double horizon,
                                 Profile profile, const Space &space)
  {
    const bool conic = profile == Profile::CONIC;
    const double factor = space.flat() ? (conic ? 5 : 4) * PI / 9 : (conic ? 1.0 : 5.0 / 6);
    return std::sqrt(factor * fracture_energy / (youngs * horizon));
  }

  /// The energy across a crack in the state-based solid, over that of its bonds alone. With f(z) the share
  /// of a node's bonds that cross a plane at the distance z, the number is the integral of f^2 over that of f.
  inline double crack_energy_ratio(double bulk_ratio, Profile profile, const Space &space)
  {
    const bool conic = profile == Profile::CONIC;
    const double overlap = space.flat() ? (conic ? 0.3254301808 : 0.3378256645)
                                        : (conic ? 652.0 / 2079 : 26.0 / 81);
    return 1 + (bulk_ratio - 1) * overlap;
  }

  /// The micromodulus at a length, over that at zero length.
  inline double profile_weight(double length, double horizon, Profile profile)
  {
    return profile == Profile::CONIC ? larger(0, 1 - length / horizon) : 1;
  }

  /// The share of a node's cell that lies within the horizon.
  inline double volume_weight(double length, double horizon, double spacing)
  {
    return smaller(1, larger(0, 0.5 + (horizon - length) / spacing));
  }

  /// The value that a Weibull variate of mean 1 exceeds with the given probability.
  inline double weibull_quantile(double modulus, double probability)
  {
    return std::pow(-std::log(probability), 1 / modulus) / std::tgamma(1 + 1 / modulus);
  }

  constexpr double SMALLEST_PROBABILITY = 1.0 / 9007199254740992.0;    // 2^-53

  /// A grain's strength over the mean. It depends on nothing but the arguments.
  inline double weibull_strength(double modulus, std::uint64_t seed, std::uint64_t grain)
  {
    const std::uint64_t odd = (hash(hash(0, seed), grain) >> 11) | 1;
    return weibull_quantile(modulus, odd * SMALLEST_PROBABILITY);
  }

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
