// SPDX-License-Identifier: GPL-2.0-only
#include "packing/sieve.h"

#include "random.h"

#include <numeric>

namespace peridem::mesh {
namespace {

  /// The sizes between two sieves, which hold `mass` evenly in the log of the size.
  struct Band {
    double finest, span, mass;    // span = ln(coarsest / finest)
    int dimension;

    /// The integral of dm / d^dimension.
    double number() const
    {
      const double x = dimension * span;
      return mass / std::pow(finest, dimension) * (x > 0 ? -std::expm1(-x) / x : 1);
    }

    /// That of the coarsest `share` of the band's grains, by number.
    double mass_of_coarsest(double share) const
    {
      const double x = dimension * span;
      return mass * (x > 0 ? std::log1p(share * std::expm1(x)) / x : share);
    }
  };

  /// Splits the grains coarser than the finest `omitted` of the mass into numbers that go as the
  /// bulks, and gives each part the diameter of its mean mass. Coarsest first.
  std::vector<double> stratify(const Grading &grading, double omitted,
                               const std::vector<double> &bulks, int dimension)
  {
    std::vector<Band> bands;
    double number = 0;
    for (std::size_t n = grading.size() - 1; n > 0; --n) {
      const Sieve &fine = grading[n - 1], &coarse = grading[n];
      const double mass = coarse.passing - std::max(fine.passing, omitted);
      if (mass <= 0) continue;
      const double span =
          std::log(coarse.opening / fine.opening) * mass / (coarse.passing - fine.passing);
      bands.push_back({coarse.opening * std::exp(-span), span, mass, dimension});
      number += bands.back().number();
    }

    std::vector<double> diameters;
    diameters.reserve(bulks.size());
    const double all = std::accumulate(bulks.begin(), bulks.end(), 0.0);
    auto band = bands.begin();
    double number_above = 0, mass_above = 0, mass_given = 0, dealt = 0;
    for (const double bulk : bulks) {
      dealt += bulk;
      const double wanted = number * dealt / all;
      for (; band + 1 != bands.end() && number_above + band->number() < wanted; ++band) {
        number_above += band->number();
        mass_above += band->mass;
      }
      const double mass = mass_above +
          band->mass_of_coarsest(std::min(1.0, (wanted - number_above) / band->number()));
      diameters.push_back(std::pow((mass - mass_given) * all / number / bulk, 1.0 / dimension));
      mass_given = mass;
    }
    return diameters;
  }

  /// The largest difference in the share passing, at any size. The diameters come coarsest first.
  double misfit(const Grading &grading, const std::vector<double> &diameters,
                const std::vector<double> &bulks, int dimension)
  {
    double total = 0;
    for (std::size_t n = 0; n < bulks.size(); ++n)
      total += bulks[n] * std::pow(diameters[n], dimension);
    double passing = 1, worst = 0;
    std::size_t coarse = grading.size() - 1;
    for (std::size_t n = 0; n < bulks.size(); ++n) {
      const double diameter = diameters[n];
      while (coarse > 1 && diameter < grading[coarse - 1].opening * (1 + 1e-9)) --coarse;
      const Sieve &below = grading[coarse - 1], &above = grading[coarse];
      const double share = bulks[n] * std::pow(diameter, dimension) / total;
      // At the finest sieve the table's curve is a step, and any passing on that step fits.
      const double wanted = coarse == 1 ? std::min(passing - share / 2, above.passing)
                                        : below.passing +
              (above.passing - below.passing) * std::log(diameter / below.opening) /
                  std::log(above.opening / below.opening);
      worst = std::max({worst, passing - wanted, wanted - (passing - share)});
      passing -= share;
    }
    return worst;
  }

}    // namespace

std::vector<double> sieve_diameters(Grading grading, std::size_t count, std::uint32_t seed,
                                    int dimension, const std::vector<double> &bulks)
{
  std::vector<std::size_t> ranks(count);
  std::iota(ranks.begin(), ranks.end(), 0);
  Random(seed, Random::SIEVE).shuffle(ranks);
  std::vector<double> ranked(count, 1);
  for (std::size_t n = 0; n < bulks.size(); ++n) ranked[ranks[n]] = bulks[n];

  const double unit = grading.back().opening;
  for (Sieve &sieve : grading) sieve.opening /= unit;

  // Fines use up the count for little mass, so a small count fits best without some of them.
  std::vector<double> best = stratify(grading, 0, ranked, dimension);
  double least = misfit(grading, best, ranked, dimension);
  for (int trial = 1; trial < 100; ++trial) {
    const double omitted = std::pow(0.01 * trial, 2);
    // The mass that is left out is an error of at least this.
    if (omitted * (1 - grading[1].passing) > 2 * least) break;
    std::vector<double> diameters = stratify(grading, omitted, ranked, dimension);
    if (const double error = misfit(grading, diameters, ranked, dimension); error < least) {
      least = error;
      best = std::move(diameters);
    }
  }
  std::vector<double> shuffled(count);
  for (std::size_t n = 0; n < count; ++n) shuffled[n] = unit * best[ranks[n]];
  return shuffled;
}

}    // namespace peridem::mesh
