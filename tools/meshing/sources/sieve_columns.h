// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "sources/sieve_sheet.h"

namespace peridem::mesh {

struct SieveColumns {
  std::size_t opening, amount;
  SieveSheet::Amounts amounts;
  bool per_cent;
  bool named;    ///< false if they were taken by their order
  bool vague = false;
};

/// Among the columns of numbers, by their names in lower case, of which there may be none. Nothing
/// if they do not tell.
std::optional<SieveColumns> sieve_columns(const std::vector<std::string> &names,
                                          const std::vector<std::size_t> &numeric);

}    // namespace peridem::mesh
