// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_measure_grading.h"

#include "peridem_util_math.h"

#include <algorithm>
#include <utility>

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

/// Sums over nodes come out a little differently in another order.
constexpr double ROUNDING = 1e-10;

std::vector<SizeClass> merge_sizes(std::vector<SizeClass> particles)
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

/// The area under the curve over the logarithm of the diameter, up to `largest`.
double area_under(const Grading &grading, double largest)
{
  return grading.mean([largest](double diameter) {
    return std::log(largest / diameter);
  });
}

}    // namespace

double PeriDEM::equivalent_diameter(double volume)
{
  return std::cbrt(6 * volume / PI);
}

Grading::Grading(std::vector<SizeClass> particles, Reduce over_ranks) :
    classes(merge_sizes(std::move(particles))), reduce(std::move(over_ranks))
{
  for (const SizeClass &each : classes) cumulative.push_back(cumulative.back() + each.mass);
  total = combined(SUM, {cumulative.back()})[0];
  if (total == 0) return;
  smallest = -combined(MAXIMUM, {classes.empty() ? -HUGE_VAL : -classes.front().diameter})[0];
  coarsest = combined(MAXIMUM, {classes.empty() ? 0 : classes.back().diameter})[0];
}

std::vector<double> Grading::combined(Operation operation, std::vector<double> values) const
{
  if (reduce) reduce(operation, values);
  return values;
}

std::size_t Grading::classes_passing(double diameter) const
{
  return std::partition_point(classes.begin(), classes.end(),
                              [diameter](const SizeClass &each) {
                                return each.diameter <= diameter * (1 + ROUNDING);
                              }) -
      classes.begin();
}

std::vector<double> Grading::passing(const std::vector<double> &diameters) const
{
  std::vector<double> masses;
  masses.reserve(diameters.size());
  for (double diameter : diameters) masses.push_back(cumulative[classes_passing(diameter)]);
  masses = combined(SUM, masses);
  for (std::size_t k = 0; total > 0 && k < masses.size(); ++k)
    masses[k] = diameters[k] * (1 + ROUNDING) >= coarsest ? 1 : masses[k] / total;
  return masses;
}

// Each round narrows the interval that holds it by the number of probes, until only rounding is left.
double Grading::diameter_passing(double fraction) const
{
  constexpr int PROBES = 256;
  if (total == 0) return 0;
  double below = smallest / 2, enough = coarsest;
  while (enough > below * (1 + ROUNDING / 10)) {
    std::vector<double> probes(PROBES + 1, enough);
    for (int k = 0; k < PROBES; ++k) probes[k] = below + (enough - below) * k / PROBES;
    const std::vector<double> passed = passing(probes);
    int k = 1;
    while (k < PROBES && passed[k] < fraction - ROUNDING) ++k;
    below = probes[k - 1];
    enough = probes[k];
  }
  const std::size_t count = classes_passing(enough);
  return combined(MAXIMUM, {count > 0 ? classes[count - 1].diameter : 0})[0];
}

// The intervals start half a step below the finest particle, so that its rounding puts none on an edge.
std::vector<double> Grading::diameters_in_steps(double ratio) const
{
  if (total == 0) return {};
  const auto interval = [&](double diameter) {
    return std::size_t(std::lround(std::log(diameter / smallest) / std::log(ratio)));
  };
  std::vector<double> diameters(interval(coarsest) + 1, 0);
  for (const SizeClass &each : classes) diameters[interval(each.diameter)] = each.diameter;
  diameters = combined(MAXIMUM, diameters);
  diameters.erase(std::remove(diameters.begin(), diameters.end(), 0), diameters.end());
  return diameters;
}

double Grading::mean(const std::function<double(double)> &of) const
{
  double weighted = 0;
  for (const SizeClass &each : classes) weighted += each.mass * of(each.diameter);
  return total > 0 ? combined(SUM, {weighted})[0] / total : 0;
}

double Grading::breakage_potential(double cutoff) const
{
  return mean([cutoff](double diameter) {
    return larger(0, std::log10(diameter / cutoff));
  });
}

// The points are evenly spaced in the logarithm, so that the many fines weigh no more than the few large.
double Grading::fractal_dimension(double finest) const
{
  constexpr int POINTS = 64;
  if (total == 0) return 0;
  const double first = larger(finest, smallest), span = std::log(coarsest / first);
  if (span < std::log(2) - ROUNDING) return 0;
  const auto from_middle = [span](int k) {
    return span * ((k + 0.5) / POINTS - 0.5);
  };
  std::vector<double> diameters(POINTS);
  for (int k = 0; k < POINTS; ++k) diameters[k] = first * std::exp(span / 2 + from_middle(k));
  const std::vector<double> passed = passing(diameters);
  double moment = 0, inertia = 0;
  for (int k = 0; k < POINTS; ++k) {
    moment += from_middle(k) * std::log(passed[k]);
    inertia += square(from_middle(k));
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
  const double largest = initial.largest(), before = area_under(initial, largest);
  const double potential = 1 / (3 - ultimate_dimension) - before;
  const double used = potential > 0 ? (area_under(now, largest) - before) / potential : 0;
  return used > ROUNDING ? used : 0;
}
