// SPDX-License-Identifier: GPL-2.0-only
#include "sources/cells.h"

#include "sources/text.h"

#include <map>

namespace peridem::mesh {
namespace {

  constexpr auto NONE = std::string_view::npos;
  constexpr std::size_t VOTERS = 2000;

  bool is_digit(char c)
  {
    return c >= '0' && c <= '9';
  }

  bool has(std::string_view text, char c)
  {
    return text.find(c) != NONE;
  }

  /// Such as #N/A, #DIV/0! or #VALUE!, which stands for a value and begins no comment.
  bool is_spreadsheet_error(std::string_view text)
  {
    const std::size_t end =
        std::min(text.find_first_not_of("#ABCDEFGHIJKLMNOPQRSTUVWXYZ/0"), text.size());
    const std::string_view word = text.substr(0, end);
    return word == "#N/A" || word == "#NV" ||
        (end > 3 && word[0] == '#' && end < text.size() && has("!?", text[end]));
  }

  bool has_decimal_comma(std::string_view cell)
  {
    return has(cell, ',') && cell.back() != ',' && cell_number(cell, true);
  }

  bool are_numbers(const Cells &cells, bool decimal_comma)
  {
    return std::all_of(cells.begin(), cells.end(), [decimal_comma](std::string_view cell) {
      return cell_number(cell, decimal_comma).has_value();
    });
  }

  Cells split_at(char separator, std::string_view line)
  {
    Cells cells;
    std::size_t start = 0;
    bool quoted = false;
    for (std::size_t i = 0; i <= line.size(); ++i) {
      const bool last = i == line.size() ||
          (!quoted && line[i] == '#' && (i == 0 || line[i - 1] == ' ' || line[i - 1] == '\t') &&
           !is_spreadsheet_error(line.substr(i)));
      if (!last && line[i] == '"') quoted = !quoted;
      if (!last && (quoted || (line[i] != separator && (separator != ' ' || line[i] != '\t'))))
        continue;
      if (separator != ' ' || i > start)
        cells.push_back(trimmed(line.substr(start, i - start), " \t\"'"));
      start = i + 1;
      if (last) break;
    }
    while (!cells.empty() && cells.back().empty()) cells.pop_back();
    return cells;
  }

  /// Zero if the line cannot tell, as "1,5" cannot.
  char separator_of(std::string_view line)
  {
    for (const char mark : {';', '|'})
      if (split_at(mark, line).size() > 1 || (!line.empty() && line.back() == mark)) return mark;
    const Cells words = split_at(' ', line);
    if (split_at(',', line).size() > 1 &&
        std::any_of(words.begin(), words.end(), [](std::string_view word) {
          return has(word, ',') && !has_decimal_comma(word);
        }))
      return ',';
    if (words.size() < 2) return 0;
    // Tabs that only align the columns come in runs, or among blanks.
    const Cells tabbed = split_at('\t', line);
    const bool aligned = std::any_of(tabbed.begin(), tabbed.end(), [](std::string_view cell) {
      return cell.empty() || (has(cell, ' ') && are_numbers(split_at(' ', cell), true));
    });
    return tabbed.size() > 1 && !aligned ? '\t' : ' ';
  }

  std::vector<std::string_view> voters(std::string_view text)
  {
    std::vector<std::string_view> lines;
    TextReader reader(text);
    while (lines.size() < VOTERS && reader.next_line()) {
      const std::string_view line = trimmed(reader.rest_of_line());
      const auto digits = std::count_if(line.begin(), line.end(), is_digit);
      const auto letters = std::count_if(line.begin(), line.end(), [](char c) {
        return (c | 0x20) >= 'a' && (c | 0x20) <= 'z';
      });
      if (!comment_text(line) && digits > 0 && (3 * digits > letters || is_digit(line[0])))
        lines.push_back(line);
    }
    return lines;
  }

}    // namespace

Dialect Dialect::of(std::string_view text)
{
  const auto lines = voters(text);
  std::map<char, std::size_t> votes;
  Dialect dialect{',', false};
  std::size_t most = 0;
  for (const auto line : lines)
    if (const char mark = separator_of(line); mark && ++votes[mark] >= most) {
      most = votes[mark];
      dialect.separator = mark;
    }

  std::size_t commas = 0, points = 0;
  for (const auto line : lines)
    for (const auto cell : split_at(dialect.separator, line)) {
      commas += has_decimal_comma(cell);
      points += has(cell, '.') && parse_number(cell);
    }
  dialect.decimal_comma = commas > points;
  return dialect;
}

Cells Dialect::split(std::string_view line) const
{
  Cells cells = split_at(separator, line);
  // Some programs put separators in only some of their lines.
  if (cells.size() == 1 && separator != ';')
    if (Cells words = split_at(' ', cells[0]); are_numbers(words, decimal_comma)) return words;
  return cells;
}

std::vector<std::string> names_in(std::string_view line, char separator)
{
  std::vector<std::string> names;
  for (const auto cell : Dialect{separator}.split(line)) {
    const bool is_unit = !cell.empty() && (cell[0] == '(' || cell[0] == '[');
    if (is_unit && separator == ' ' && !names.empty())
      names.back() += " " + lower_case(cell);
    else
      names.push_back(lower_case(cell));
  }
  return names;
}

std::optional<double> cell_number(std::string_view cell, bool decimal_comma)
{
  if (!decimal_comma) return parse_number(cell);
  // Among decimal commas, a point may group thousands.
  if (has(cell, '.')) return {};
  std::string pointed(cell);
  std::replace(pointed.begin(), pointed.end(), ',', '.');
  return parse_number(pointed);
}

std::optional<std::string_view> comment_text(std::string_view line)
{
  constexpr std::string_view MARKS = "#%!/";
  const std::string_view bare = trimmed(line);
  if (bare.empty() || !has(MARKS, bare[0]) || is_spreadsheet_error(bare)) return {};
  return trimmed(bare.substr(std::min(bare.find_first_not_of(MARKS), bare.size())));
}

}    // namespace peridem::mesh
