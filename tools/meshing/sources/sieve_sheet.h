// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace peridem::mesh {

/// The two columns that matter of a laboratory's sieve analysis.
struct SieveSheet {
  struct Row {
    double opening, amount;
    std::size_t line;

    [[noreturn]] void fail(const std::string &cause) const;
  };

  enum Amounts { PASSING, RETAINED, CUMULATIVE } amounts = PASSING;
  bool per_cent = false;
  bool vague = false;         ///< the header says "mass", but neither "passing" nor "retained"
  std::vector<Row> sieves;    ///< in the sheet's order; at least one
  std::optional<double> pan, total;
  std::string unit;    ///< of the openings, if the cells had several and were converted
};

/// Throws with the line and the cause.
SieveSheet parse_sieve_sheet(const std::string &bytes);

}    // namespace peridem::mesh
