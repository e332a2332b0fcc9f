// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_grading.h"

#include "peridem_math.h"

#include <algorithm>
#include <utility>

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

/// Sums over nodes come out a little differently in another order.
constexpr double ROUNDING = 1e-10;

/// The area under the curve over the logarithm of the diameter, up to `largest`.
double area_under(const Grading &grading, double largest)
{
  double weighted = 0, total = 0;
  for (const SizeClass &each : grading.classes) {
    weighted += each.mass * std::log(largest / each.diameter);
    total += each.mass;
  }
  return weighted / total;
}

}    // namespace

double PeriDEM::equivalent_diameter(double volume)
{
  return std::cbrt(6 * volume / PI);
}

std::vector<SizeClass> PeriDEM::merge_sizes(std::vector<SizeClass> particles)
{
  std::sort(particles.begin(), particles.end(), [](const SizeClass &a, const SizeClass &b) {
    return a.diameter < b.diameter;
  });
  std::vector<SizeClass> merged;
  for (const SizeClass &each : particles) {
    if (merged.empty() || each.diameter > merged.back().diameter * (1 + ROUNDING))
      merged.push_back(each);
    else
      merged.back().mass += each.mass;
  }
  return merged;
}

Grading::Grading(std::vector<SizeClass> particles) : classes(merge_sizes(std::move(particles)))
{
  double total = 0;
  for (const SizeClass &each : classes) cumulative.push_back(total += each.mass);
  for (double &fraction : cumulative) fraction /= total;
}

double Grading::passing(double diameter) const
{
  const auto coarser =
      std::partition_point(classes.begin(), classes.end(), [diameter](const SizeClass &each) {
        return each.diameter <= diameter * (1 + ROUNDING);
      });
  return coarser == classes.begin() ? 0 : cumulative[coarser - classes.begin() - 1];
}

double Grading::diameter_passing(double fraction) const
{
  const auto enough = std::lower_bound(cumulative.begin(), cumulative.end(), fraction - ROUNDING);
  return enough == cumulative.end() ? 0 : classes[enough - cumulative.begin()].diameter;
}

double Grading::breakage_potential(double cutoff) const
{
  double weighted = 0, total = 0;
  for (const SizeClass &each : classes) {
    weighted += each.mass * larger(0, std::log10(each.diameter / cutoff));
    total += each.mass;
  }
  return total > 0 ? weighted / total : 0;
}

// The points are evenly spaced in the logarithm, so that the many fines weigh no more than the few large.
double Grading::fractal_dimension(double finest) const
{
  constexpr int POINTS = 64;
  if (classes.empty()) return 0;
  const double first = larger(finest, classes.front().diameter);
  const double span = std::log(classes.back().diameter / first);
  if (span < std::log(2) - ROUNDING) return 0;
  double moment = 0, inertia = 0;
  for (int k = 0; k < POINTS; ++k) {
    const double from_middle = span * ((k + 0.5) / POINTS - 0.5);
    moment += from_middle * std::log(passing(first * std::exp(span / 2 + from_middle)));
    inertia += square(from_middle);
  }
  return 3 - moment / inertia;
}

double PeriDEM::relative_breakage(const Grading &initial, const Grading &now, double cutoff)
{
  const double potential = initial.breakage_potential(cutoff);
  const double used = potential > 0 ? 1 - now.breakage_potential(cutoff) / potential : 0;
  return used > ROUNDING ? used : 0;
}

double PeriDEM::einav_breakage(const Grading &initial, const Grading &now,
                               double ultimate_dimension)
{
  if (initial.classes.empty()) return 0;
  const double largest = initial.classes.back().diameter, before = area_under(initial, largest);
  const double potential = 1 / (3 - ultimate_dimension) - before;
  const double used = potential > 0 ? (area_under(now, largest) - before) / potential : 0;
  return used > ROUNDING ? used : 0;
}
