// SPDX-License-Identifier: GPL-2.0-only
#include "cli/sieve_check.h"

#include "cli/sieve_fit.h"
#include "packing/sieve.h"
#include "parallel.h"

#include <ostream>

namespace peridem::mesh {
namespace {

  constexpr double NOTABLE = 0.03;    // a miss in the share passing

  std::vector<SieveResult> sieved(const Grading &grading, const std::vector<double> &sizes,
                                  const std::vector<double> &masses)
  {
    const double total = std::accumulate(masses.begin(), masses.end(), 0.0);
    std::vector<SieveResult> results;
    for (auto sieve = grading.rbegin(); sieve + 1 != grading.rend(); ++sieve) {
      double passing = 0;
      for (std::size_t n = 0; n < sizes.size(); ++n)
        if (sizes[n] <= sieve->opening * (1 + 1e-9)) passing += masses[n];
      results.push_back({sieve->opening, sieve->passing, passing / total});
    }
    return results;
  }

  double miss(const SieveResult &result)
  {
    return std::abs(result.reached - result.asked);
  }

  SieveResult worst_of(const std::vector<SieveResult> &results)
  {
    return *std::max_element(results.begin(), results.end(), [](const auto &a, const auto &b) {
      return miss(a) < miss(b);
    });
  }

  /// A round count at which grains of exactly the dealt sizes would fit, with room for the steps of
  /// their nodes. It is above the limit of a packing if there is none.
  std::size_t enough_grains(const Grading &grading, std::size_t count, int dimension)
  {
    for (std::size_t decade = 1; decade <= MAX_RANDOM_GRAINS; decade *= 10)
      for (const double factor : {1.0, 1.5, 2.0, 3.0, 5.0, 7.0}) {
        const auto trial = std::size_t(factor * decade);
        if (trial < count) continue;
        if (trial > MAX_RANDOM_GRAINS) break;
        const std::vector<double> sizes = sieve_diameters(grading, trial, 1, dimension);
        std::vector<double> masses(trial);
        for (std::size_t n = 0; n < trial; ++n) masses[n] = std::pow(sizes[n], dimension);
        if (miss(worst_of(sieved(grading, sizes, masses))) < NOTABLE / 2) return trial;
      }
    return MAX_RANDOM_GRAINS + 1;
  }

}    // namespace

std::vector<SieveResult> check_grading(const Options &options, const Plan &plan,
                                       const std::vector<Grain> &grains, std::ostream &notes)
{
  std::vector<double> sizes(grains.size()), masses(grains.size());
  parallel_for(grains.size(), [&](std::size_t n) {
    const Grain &grain = grains[n];
    const double thickness = plan.settings.thickness;
    const double size = options.sieve_size == SieveSize::SIEVE ? sieve_size(grain, thickness)
                                                               : equal_diameter(grain, thickness);
    sizes[n] = size / options.reading.scale;
    masses[n] = grain.material.density * grain.volume();
  });
  std::vector<SieveResult> results = sieved(plan.grading, sizes, masses);
  const SieveResult worst = worst_of(results);
  if (miss(worst) <= NOTABLE) return results;

  notes << "warning: " << std::round(100 * worst.reached) << " % of the sample pass the opening "
        << worst.opening << ", where " << options.sieve.string() << " has "
        << std::round(100 * worst.asked) << " %. ";
  const std::size_t enough = enough_grains(plan.grading, plan.count, plan.dimension());
  if (enough > MAX_RANDOM_GRAINS)
    notes << "The grading is too wide for any count of grains: leave out its finest sieves\n";
  else if (enough > plan.count)
    notes << "The grading needs about --count " << enough << '\n';
  else
    notes << "There are enough grains, but they need finer nodes\n";
  return results;
}

}    // namespace peridem::mesh
