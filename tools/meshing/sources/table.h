// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace peridem::mesh {

/// Rows of numbers as people and spreadsheets save them: parted by blanks, tabs, commas or
/// semicolons, quoted or not, with decimal points or commas, below any titles and a header, and
/// among comments. Errors name the line and the cause; the caller adds the file.
class Table {
 public:
  enum class Shape {
    /// All rows are equally long. A lone number above them is their count, and is checked.
    RECTANGULAR,
    /// Rows have any length, and a count is a row like the others.
    RAGGED
  };

  /// From a file's bytes, in any encoding that decoded() knows. Throws if there is no row.
  explicit Table(std::string bytes, Shape shape = Shape::RECTANGULAR);

  std::size_t rows() const { return lines.size(); }
  std::size_t columns(std::size_t row = 0) const { return starts[row + 1] - starts[row]; }
  bool is_number(std::size_t row, std::size_t column) const;
  /// Throws if the cell is missing or holds no finite number, so columns not asked for may be text.
  double at(std::size_t row, std::size_t column) const;
  /// The whole row, which must be numbers.
  std::vector<double> row(std::size_t row) const;
  /// The columns that are not labels: most of their cells are numbers.
  std::vector<std::size_t> numeric_columns() const;

  /// The header's names in lower case, one for each column; empty if there is no such header.
  const std::vector<std::string> &names() const { return header; }
  /// The first column with one of these names. A unit, as in "x (mm)" or "x_mm", is ignored.
  std::optional<std::size_t> column_named(const std::vector<std::string_view> &wanted) const;

  /// Throws "line N: cause".
  [[noreturn]] void fail(std::size_t row, const std::string &cause) const;

 private:
  std::vector<double> values;    ///< row after row; NaN for what is no number
  std::vector<std::size_t> starts{0}, lines;
  std::vector<std::string> header;
  /// By column, the first row that holds no number there, and what it holds.
  std::map<std::size_t, std::pair<std::size_t, std::string>> first_text;

  void append(const std::vector<std::string_view> &cells, std::size_t line, bool decimal_comma);
};

Table read_table(const std::filesystem::path &path, Table::Shape shape = Table::Shape::RECTANGULAR);

}    // namespace peridem::mesh
