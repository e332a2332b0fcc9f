// SPDX-License-Identifier: GPL-2.0-only
#include "sources/grading.h"

#include "sources/sieve_sheet.h"
#include "sources/text.h"

#include <sstream>
#include <stdexcept>

namespace peridem::mesh {
namespace {

  using Row = SieveSheet::Row;

  // Of the whole: what rounding each entry can explain, and what may lie on the coarsest sieve.
  constexpr double ROUNDING = 2e-3, MOST_OVERSIZE = 0.05;

  /// A column of retained amounts may be a running sum without saying so.
  bool runs_up_to_100(const SieveSheet &sheet)
  {
    double last = 0, sum = 0;
    for (auto row = sheet.sieves.rbegin(); row != sheet.sieves.rend(); ++row) {
      if (row->amount < last) return false;
      sum += last = row->amount;
    }
    if (sheet.pan) return std::abs(*sheet.pan - 100) < 100 * ROUNDING && last <= *sheet.pan;
    return sheet.per_cent && sum > 100 * (1 + 10 * ROUNDING) && last <= 100;
  }

  /// Turns amounts retained into per cent passing.
  void accumulate_retained(SieveSheet &sheet)
  {
    const bool cumulative = sheet.amounts == SieveSheet::CUMULATIVE || runs_up_to_100(sheet);
    double above = 0;
    for (auto row = sheet.sieves.rbegin(); row != sheet.sieves.rend(); ++row) {
      if (cumulative && row->amount < above)
        row->fail("the cumulative amount retained is less than on a coarser sieve");
      above = row->amount += cumulative ? 0 : above;
    }
    const Row &finest = sheet.sieves.front();
    double all = cumulative ? std::max(above, sheet.pan.value_or(0))
                            : above + sheet.pan.value_or(0);
    if (sheet.per_cent && all > 100 * (1 + 10 * ROUNDING))
      finest.fail("the per cents retained add up to more than 100");
    if (sheet.total && all > *sheet.total * (1 + 10 * ROUNDING))
      finest.fail("the amounts retained add up to more than their total");
    // What is missing from a stated total was washed through the finest sieve.
    const bool fractions = all < 1 + 10 * ROUNDING;
    all = std::max(all, sheet.total.value_or(sheet.per_cent && !fractions ? 100 : 0));
    if (!(all > 0)) finest.fail("nothing is retained");
    for (Row &row : sheet.sieves) row.amount = 100 * (1 - row.amount / all);
  }

  Grading grading_of(SieveSheet sheet, const std::string &name, std::ostream &notes)
  {
    std::vector<Row> &rows = sheet.sieves;
    if (rows.size() < 2) rows.at(0).fail("a grading needs at least two sieves");
    if (rows.front().opening > rows.back().opening) std::reverse(rows.begin(), rows.end());
    for (std::size_t n = 0; n < rows.size(); ++n) {
      if (rows[n].opening <= 0) rows[n].fail("a sieve opening must be positive");
      if (rows[n].amount < 0) rows[n].fail("the amount is negative");
      if (n > 0 && rows[n].opening <= rows[n - 1].opening)
        rows[n].fail("the openings are repeated or out of order");
    }
    if (rows.back().opening > 1e9 * rows[0].opening)
      throw std::runtime_error("the openings span more than nine decades");
    // The coarsest sieve retains next to nothing.
    if (sheet.vague && std::is_sorted(rows.begin(), rows.end(), [](const Row &a, const Row &b) {
          return a.amount < b.amount;
        }))
      sheet.amounts = SieveSheet::PASSING;
    if (sheet.amounts != SieveSheet::PASSING) accumulate_retained(sheet);

    // Nothing says how fine the rest is, so it only just passes the finest sieve.
    Grading grading{{rows[0].opening, 0}};
    for (const Row &row : rows) {
      if (row.amount < grading.back().passing)
        row.fail("less passes this sieve than a finer one; if the amounts are retained, say so in "
                 "a header");
      grading.push_back({row.opening, row.amount});
    }
    const Sieve coarsest = grading.back();
    const double all = coarsest.passing > 2 ? 100 : 1, oversize = 1 - coarsest.passing / all;
    if (oversize < -ROUNDING || oversize > MOST_OVERSIZE + 1e-9)
      rows.back().fail(
          "the coarsest sieve must pass 95 to 100 per cent, or that fraction of 1; add "
          "one that passes all");
    if (oversize > ROUNDING) {
      grading.push_back({std::sqrt(2) * coarsest.opening, all});
      notes << "note: " << name << ": the " << 100 * oversize
            << " % on the coarsest sieve are taken to pass an opening of " << grading.back().opening
            << '\n';
    }
    const double whole = grading.back().passing;
    for (Sieve &sieve : grading) sieve.passing /= whole;

    if (sheet.amounts != SieveSheet::PASSING || !sheet.unit.empty()) {
      notes << "note: " << name << ": the per cent passing is";
      for (auto sieve = grading.rbegin(); sieve + 1 != grading.rend(); ++sieve)
        notes << (sieve == grading.rbegin() ? " " : ", ") << std::round(1000 * sieve->passing) / 10
              << " at " << sieve->opening;
      notes << (sheet.unit.empty() ? "" : " ") << sheet.unit << ", which --scale multiplies\n";
    }
    return grading;
  }

}    // namespace

Grading read_grading(const std::filesystem::path &sheet, std::ostream &notes)
{
  try {
    return grading_of(parse_sieve_sheet(read_bytes(sheet)), sheet.string(), notes);
  } catch (const std::runtime_error &error) {
    throw std::runtime_error(sheet.string() + ": " + error.what());
  }
}

}    // namespace peridem::mesh
