// SPDX-License-Identifier: GPL-2.0-only

// The grading curve of a set of particles, and what soil mechanics derives from it.

#ifndef LMP_PERIDEM_GRADING_H
#define LMP_PERIDEM_GRADING_H

#include <vector>

namespace LAMMPS_NS {
namespace PeriDEM {

  /// Particles of one size.
  struct SizeClass {
    double diameter, mass;
  };

  /// Of the sphere with that volume.
  double equivalent_diameter(double volume);

  /// Sorts from fine to coarse, and merges the sizes that differ only by rounding.
  std::vector<SizeClass> merge_sizes(std::vector<SizeClass> particles);

  class Grading {
   public:
    explicit Grading(std::vector<SizeClass> particles);

    /// From fine to coarse.
    const std::vector<SizeClass> classes;

    /// The fraction of the mass in particles that are no larger.
    double passing(double diameter) const;
    /// The smallest diameter that lets this fraction pass, or 0 if there are no particles.
    double diameter_passing(double fraction) const;
    /// Hardin's: the mean by mass of log10(diameter / cutoff), to which finer particles add nothing.
    double breakage_potential(double cutoff) const;
    /// D in passing ~ diameter^(3 - D), by least squares on logarithmic axes, from `finest` to the largest
    /// particle. It is 0 until the particles above `finest` span a factor of 2.
    double fractal_dimension(double finest) const;

   private:
    std::vector<double> cumulative;    // the fraction up to and with each class
  };

  /// The share of the initial potential that is used up, or 0 if there was none.
  double relative_breakage(const Grading &initial, const Grading &now, double cutoff);
  /// Einav's: how far the curve has come from the initial one to that of a fractal of this dimension with
  /// the same largest size, by the areas between them over the logarithm of the diameter.
  double einav_breakage(const Grading &initial, const Grading &now, double ultimate_dimension);

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
