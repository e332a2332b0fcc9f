// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace peridem::mesh {

using Cells = std::vector<std::string_view>;

/// How a table's lines are punctuated.
struct Dialect {
  char separator = ' ';
  bool decimal_comma = false;

  /// By the vote of the lines that are mostly digits.
  static Dialect of(std::string_view text);

  /// Without quotes, padding, a comment, or empty cells at the end.
  Cells split(std::string_view line) const;
};

/// A header's cells in lower case. Among blanks, a unit in brackets stays with its name.
std::vector<std::string> names_in(std::string_view line, char separator);

std::optional<double> cell_number(std::string_view cell, bool decimal_comma);

/// What follows the marks that begin a comment line; nothing for another line.
std::optional<std::string_view> comment_text(std::string_view line);

}    // namespace peridem::mesh
