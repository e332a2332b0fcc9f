// SPDX-License-Identifier: GPL-2.0-only

// The grading curve of a set of particles, and what soil mechanics derives from it.

#ifndef LMP_PERIDEM_MEASURE_GRADING_H
#define LMP_PERIDEM_MEASURE_GRADING_H

#include <functional>
#include <vector>

namespace LAMMPS_NS {
namespace PeriDEM {

  /// Particles of one size.
  struct SizeClass {
    double diameter, mass;
  };

  /// Of the sphere with that volume.
  double equivalent_diameter(double volume);

  /// Each rank may have some of the particles. All of them then call each function.
  class Grading {
   public:
    enum Operation { SUM, MAXIMUM };
    /// Combines each number with those in its place on the other ranks.
    using Reduce = std::function<void(Operation, std::vector<double> &)>;

    explicit Grading(std::vector<SizeClass> particles, Reduce over_ranks = nullptr);

    /// This rank's, from fine to coarse. Sizes that differ only by rounding are one.
    const std::vector<SizeClass> classes;
    /// Of all particles, or 0 if there are none.
    double largest() const { return coarsest; }

    /// For each diameter, the fraction of the mass in particles that are no larger.
    std::vector<double> passing(const std::vector<double> &diameters) const;
    /// The smallest diameter that lets this fraction pass, or 0 if there are no particles.
    double diameter_passing(double fraction) const;
    /// Of the particles in each interval of that ratio, the largest diameter. They ascend.
    std::vector<double> diameters_in_steps(double ratio) const;

    /// The mean by mass of a function of the diameter.
    double mean(const std::function<double(double)> &of) const;
    /// Hardin's: the mean by mass of log10(diameter / cutoff), to which finer particles add nothing.
    double breakage_potential(double cutoff) const;
    /// D in passing ~ diameter^(3 - D), by least squares on logarithmic axes, from `finest` to the largest
    /// particle. It is 0 until the particles above `finest` span a factor of 2.
    double fractal_dimension(double finest) const;

   private:
    Reduce reduce;
    std::vector<double> cumulative{0};    // this rank's mass in so many classes
    double total = 0, smallest = 0, coarsest = 0;

    std::vector<double> combined(Operation operation, std::vector<double> values) const;
    std::size_t classes_passing(double diameter) const;
  };

  /// The share of the initial potential that is used up, or 0 if there was none.
  double relative_breakage(const Grading &initial, const Grading &now, double cutoff);
  /// Einav's: how far the curve has come from the initial one to that of a fractal of this dimension with
  /// the same largest size, by the areas between them over the logarithm of the diameter.
  double einav_breakage(const Grading &initial, const Grading &now, double ultimate_dimension);

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
