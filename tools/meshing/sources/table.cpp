// SPDX-License-Identifier: GPL-2.0-only
#include "sources/table.h"

#include "sources/cells.h"
#include "sources/text.h"

#include <stdexcept>

namespace peridem::mesh {
namespace {

  std::size_t count_numbers(const Cells &cells, const Dialect &dialect)
  {
    return std::count_if(cells.begin(), cells.end(), [&dialect](std::string_view cell) {
      return cell_number(cell, dialect.decimal_comma).has_value();
    });
  }

  /// A row from the middle of the table, which is neither a title nor cut short.
  Cells typical_row(std::string_view text, const Dialect &dialect)
  {
    std::vector<std::string_view> lines;
    for (TextReader reader(text); lines.size() < 200 && reader.next_line();)
      if (const auto line = reader.rest_of_line();
          !comment_text(line) && count_numbers(dialect.split(line), dialect) > 0)
        lines.push_back(line);
    return lines.empty() ? Cells() : dialect.split(lines[lines.size() / 2]);
  }

  /// A data frame without names is headed ",0,1,2".
  bool numbers_the_columns(const Cells &cells)
  {
    for (std::size_t n = 1; n < cells.size(); ++n)
      if (cells[n] != std::to_string(n - 1)) return false;
    return cells[0].empty();
  }

  /// A first row with spoilt or empty cells must be reported, not passed over as a title.
  bool begins_rows(const Cells &cells, const Cells &typical, const Cells &above,
                   const Dialect &dialect)
  {
    const std::size_t numbers = count_numbers(cells, dialect);
    if (numbers == 0) return false;
    if (numbers == cells.size()) return true;
    const bool below_header = above.size() == typical.size() &&
        count_numbers(above, dialect) == 0 && dialect.separator != ' ';
    if (!below_header && numbers_the_columns(cells) && !typical[0].empty()) return false;
    if (numbers + std::count(cells.begin(), cells.end(), "") == cells.size()) return true;
    if (cells.size() != typical.size()) return false;
    const std::size_t usual = count_numbers(typical, dialect);
    return numbers >= usual || (numbers + 1 == usual && 2 * numbers >= cells.size()) ||
        (below_header && 2 * numbers >= cells.size());
  }

  /// The lowest heading with a name for each column, unless it gives only their units.
  std::vector<std::string> header_among(const std::vector<std::string_view> &headings,
                                        const Dialect &dialect, std::size_t columns)
  {
    for (auto line = headings.rbegin(); line != headings.rend(); ++line)
      for (const char separator : {dialect.separator, ',', ' '}) {
        std::vector<std::string> names = names_in(*line, separator);
        if (names.size() == columns && (columns < 2 || names[0] != names[1])) return names;
      }
    return {};
  }

  /// Notices a file of fixed decimals that ends inside its last number.
  class DecimalsWatch {
   public:
    void see(std::string_view cell)
    {
      const std::size_t mark = cell.find_first_of(".,");
      const std::size_t decimals = mark == std::string_view::npos ? 0 : cell.size() - mark;
      shortened = rows >= ENOUGH_ROWS && uniform && decimals < usual;
      if (rows++ == 0) usual = decimals;
      uniform = uniform && decimals == usual;
    }
    bool last_is_short() const { return shortened; }

   private:
    static constexpr std::size_t ENOUGH_ROWS = 20;
    std::size_t rows = 0, usual = 0;
    bool uniform = true, shortened = false;
  };

}    // namespace

Table::Table(std::string bytes, Shape shape)
{
  const std::string text = decoded(std::move(bytes));
  if (text.find('\0') != std::string::npos) throw std::runtime_error("it is binary, not text");
  const Dialect dialect = Dialect::of(text);
  const Cells typical = typical_row(text, dialect);
  const bool rectangular = shape == Shape::RECTANGULAR;

  std::vector<std::string_view> headings;
  Cells above;
  std::optional<std::int64_t> announced;
  DecimalsWatch decimals;
  TextReader reader(text);
  while (reader.next_line()) {
    const std::string_view line = reader.rest_of_line();
    const auto comment = comment_text(line);
    Cells cells = comment ? Cells() : dialect.split(line);
    if (comment && lines.empty()) headings.push_back(*comment);
    if (cells.empty()) continue;

    if (lines.empty()) {
      if (rectangular && !announced && cells.size() == 1 && typical.size() > 1) {
        announced = parse_integer(cells[0]);
        if (announced) continue;
      }
      if (!begins_rows(cells, typical, above, dialect)) {
        above = cells;
        headings.push_back(line);
        continue;
      }
    } else if (!headings.empty() && line == headings.back()) {
      continue;
    }
    if (rectangular) {
      // Empty cells at the end are still cells.
      const std::size_t wanted = lines.empty() ? typical.size() : columns();
      const std::size_t marks = std::count(line.begin(), line.end(), dialect.separator);
      if (dialect.separator != ' ' && cells.size() < wanted && marks + 1 >= wanted)
        cells.resize(wanted);
      // Remarks may follow some rows only.
      while (cells.size() > wanted && !cell_number(cells.back(), dialect.decimal_comma))
        cells.pop_back();
      if (!lines.empty() && count_numbers(cells, dialect) == 0)
        reader.fail_expected("a row of numbers", line);
      if (!lines.empty() && cells.size() != wanted)
        reader.fail(
            "it has " + std::to_string(cells.size()) + " columns, but line " +
            std::to_string(lines[0]) + " has " + std::to_string(wanted) +
            (cells.size() < wanted && reader.remainder().empty() ? "; the file is truncated" : ""));
      if (!cells.empty()) decimals.see(cells.back());
    }
    append(cells, reader.line_number(), dialect.decimal_comma);
  }

  if (lines.empty()) throw std::runtime_error("it holds no rows of numbers");
  if (decimals.last_is_short() && text.back() != '\n' && text.back() != '\r')
    fail(rows() - 1, "the last number is shorter than those above it; the file is truncated");
  if (announced && *announced != static_cast<std::int64_t>(rows()))
    fail(rows() - 1,
         "the file announces " + std::to_string(*announced) + " rows but holds " +
             std::to_string(rows()) +
             (*announced > static_cast<std::int64_t>(rows()) ? "; it is truncated" : ""));
  header = header_among(headings, dialect, columns());
}

void Table::append(const Cells &cells, std::size_t line, bool decimal_comma)
{
  for (std::size_t column = 0; column < cells.size(); ++column) {
    const auto value = cell_number(cells[column], decimal_comma);
    values.push_back(value.value_or(NAN));
    if (!value) first_text.try_emplace(column, rows(), cells[column]);
  }
  starts.push_back(values.size());
  lines.push_back(line);
}

bool Table::is_number(std::size_t row, std::size_t column) const
{
  return column < columns(row) && !std::isnan(values[starts[row] + column]);
}

double Table::at(std::size_t row, std::size_t column) const
{
  if (is_number(row, column)) return values[starts[row] + column];
  std::string cause = "expected a number in column " + std::to_string(column + 1);
  if (const auto text = first_text.find(column);
      text != first_text.end() && text->second.first == row) {
    const std::string &found = text->second.second;
    cause += ", found " + (found.empty() ? "an empty cell" : quoted_excerpt(found));
    if (cell_number(found, true) || cell_number(found, false))
      cause += "; the file mixes decimal points and commas";
  }
  fail(row, cause);
}

std::vector<double> Table::row(std::size_t row) const
{
  std::vector<double> numbers(columns(row));
  for (std::size_t column = 0; column < numbers.size(); ++column) numbers[column] = at(row, column);
  return numbers;
}

std::vector<std::size_t> Table::numeric_columns() const
{
  std::vector<std::size_t> numeric;
  for (std::size_t column = 0; column < columns(); ++column) {
    std::size_t numbers = 0;
    for (std::size_t row = 0; row < rows(); ++row) numbers += is_number(row, column);
    if (2 * numbers >= rows()) numeric.push_back(column);
  }
  return numeric;
}

std::optional<std::size_t> Table::column_named(const std::vector<std::string_view> &wanted) const
{
  for (const char *unit_marks : {"", " ([/_"})
    for (std::size_t column = 0; column < header.size(); ++column) {
      const std::string name = header[column].substr(0, header[column].find_first_of(unit_marks));
      if (std::find(wanted.begin(), wanted.end(), name) != wanted.end()) return column;
    }
  return {};
}

void Table::fail(std::size_t row, const std::string &cause) const
{
  throw std::runtime_error("line " + std::to_string(lines[row]) + ": " + cause);
}

Table read_table(const std::filesystem::path &path, Table::Shape shape)
{
  return Table(read_bytes(path), shape);
}

}    // namespace peridem::mesh
