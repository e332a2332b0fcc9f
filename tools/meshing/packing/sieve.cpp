// SPDX-License-Identifier: GPL-2.0-only
#include "packing/sieve.h"

#include "random.h"
#include "sources/table.h"

#include <stdexcept>

namespace peridem::mesh {
namespace {

  struct Sieve {
    double opening, passing;
  };

  /// Finest first, with passing from 0 to 1. Between rows it is linear in the log of the opening.
  using Grading = std::vector<Sieve>;

  bool mentions(const std::string &name, const std::vector<std::string> &words)
  {
    return std::any_of(words.begin(), words.end(), [&](const std::string &word) {
      return name.find(word) != std::string::npos;
    });
  }

  /// Those of the opening and of the amount passing.
  std::array<std::size_t, 2> choose_columns(const Table &table)
  {
    const std::vector<std::size_t> numeric = table.numeric_columns();
    if (numeric.size() < 2) table.fail(0, "expected a sieve opening and the per cent passing");
    std::vector<std::size_t> openings, passings;
    bool retained = false;
    if (!table.names().empty())
      for (const std::size_t column : numeric) {
        const std::string &name = table.names()[column];
        if (mentions(name, {"retain", "coarser"}))
          retained = true;
        else if (mentions(name, {"pass", "finer"}))
          passings.push_back(column);
        else if (mentions(name, {"opening", "aperture", "size", "diam", "mm"}))
          openings.push_back(column);
      }
    if (retained && passings.empty())
      table.fail(0, "the table gives amounts retained; give the cumulative per cent passing");
    if (passings.size() == 1 && openings.size() == 1) return {openings[0], passings[0]};
    if (numeric.size() > 2 || (retained && openings.empty()))
      table.fail(0, "cannot tell which columns to use; name one 'opening' and one 'passing'");
    if (passings.size() == 1 && passings[0] == numeric[0]) return {numeric[1], numeric[0]};
    return {numeric[0], numeric[1]};
  }

  Grading read_grading(const std::filesystem::path &path)
  {
    const Table table = read_table(path);
    const auto [opening, passing] = choose_columns(table);
    const std::size_t last = table.rows() - 1;
    if (last == 0) table.fail(0, "a grading needs at least two sieves");
    const bool coarsest_first = table.at(0, opening) > table.at(last, opening);

    Grading grading;
    for (std::size_t n = 0; n <= last; ++n) {
      const std::size_t row = coarsest_first ? last - n : n;
      const Sieve sieve{table.at(row, opening), table.at(row, passing)};
      if (n == 0 && sieve.opening == 0 && sieve.passing == 0) continue;    // the pan
      if (sieve.opening <= 0) table.fail(row, "a sieve opening must be positive");
      if (sieve.passing < 0) table.fail(row, "the amount passing is negative");
      if (!grading.empty() && sieve.opening <= grading.back().opening)
        table.fail(row, "the openings are repeated or out of order");
      if (!grading.empty() && sieve.passing < grading.back().passing)
        table.fail(row,
                   "less passes this sieve than a finer one; give the cumulative per cent "
                   "passing, not the amount retained");
      grading.push_back(sieve);
    }
    const double all = grading.back().passing;
    if (std::abs(all / 100 - 1) > 2e-3 && std::abs(all - 1) > 2e-3)
      table.fail(coarsest_first ? 0 : last,
                 "the coarsest sieve must pass 100 per cent, or a fraction of 1");
    for (Sieve &sieve : grading) sieve.passing /= all;
    // Nothing says how fine the rest is, so it only just passes the finest sieve.
    grading.insert(grading.begin(), {grading[0].opening, 0});
    return grading;
  }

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

  /// Splits the grains coarser than the finest `omitted` of the mass into equal numbers, and gives
  /// each part the diameter of its mean mass. Coarsest first.
  std::vector<double> stratify(const Grading &grading, double omitted, std::size_t count,
                               int dimension)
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
    diameters.reserve(count);
    auto band = bands.begin();
    double number_above = 0, mass_above = 0, mass_given = 0;
    for (std::size_t n = 1; n <= count; ++n) {
      const double wanted = number * n / count;
      for (; band + 1 != bands.end() && number_above + band->number() < wanted; ++band) {
        number_above += band->number();
        mass_above += band->mass;
      }
      const double mass = mass_above +
          band->mass_of_coarsest(std::min(1.0, (wanted - number_above) / band->number()));
      diameters.push_back(std::pow((mass - mass_given) * count / number, 1.0 / dimension));
      mass_given = mass;
    }
    return diameters;
  }

  /// The largest difference in the share passing, at any size. The diameters come coarsest first.
  double misfit(const Grading &grading, const std::vector<double> &diameters, int dimension)
  {
    double total = 0;
    for (const double diameter : diameters) total += std::pow(diameter, dimension);
    double passing = 1, worst = 0;
    std::size_t coarse = grading.size() - 1;
    for (const double diameter : diameters) {
      while (coarse > 1 && diameter < grading[coarse - 1].opening * (1 + 1e-9)) --coarse;
      const Sieve &below = grading[coarse - 1], &above = grading[coarse];
      const double share = std::pow(diameter, dimension) / total;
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

std::vector<double> sieve_diameters(const std::filesystem::path &table, std::size_t count,
                                    std::uint32_t seed, int dimension)
{
  Grading grading;
  try {
    grading = read_grading(table);
    if (grading.back().opening > 1e9 * grading[0].opening)
      throw std::runtime_error("the openings span more than nine decades");
  } catch (const std::runtime_error &error) {
    throw std::runtime_error(table.string() + ": " + error.what());
  }
  const double unit = grading.back().opening;
  for (Sieve &sieve : grading) sieve.opening /= unit;

  // Fines use up the count for little mass, so a small count fits best without some of them.
  std::vector<double> best = stratify(grading, 0, count, dimension);
  double least = misfit(grading, best, dimension);
  for (int trial = 1; trial < 100; ++trial) {
    std::vector<double> diameters = stratify(grading, std::pow(0.01 * trial, 2), count, dimension);
    if (const double error = misfit(grading, diameters, dimension); error < least) {
      least = error;
      best = std::move(diameters);
    }
  }
  for (double &diameter : best) diameter *= unit;
  Random(seed, Random::SIEVE).shuffle(best);
  return best;
}

}    // namespace peridem::mesh
