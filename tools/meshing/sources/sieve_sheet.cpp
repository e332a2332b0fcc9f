// SPDX-License-Identifier: GPL-2.0-only
#include "sources/sieve_sheet.h"

#include "sources/cells.h"
#include "sources/sieve_columns.h"
#include "sources/text.h"
#include "sources/units.h"

#include <cstring>
#include <map>
#include <regex>
#include <set>
#include <stdexcept>

namespace peridem::mesh {
namespace {

  constexpr std::size_t LONGEST_SHEET = 1 << 20;

  struct Cell {
    std::string text;    // in lower case
    std::optional<double> value;
    std::string unit;

    bool is_blank() const
    {
      return text.find_first_not_of("-?\xE2\x80\x93\x94") == std::string::npos;
    }
  };

  struct Line {
    std::size_t number;
    std::string text;
    bool comment;
    std::vector<Cell> cells;

    const Cell &operator[](std::size_t column) const
    {
      static const Cell none;
      return column < cells.size() ? cells[column] : none;
    }

    std::size_t numbers() const
    {
      return std::count_if(cells.begin(), cells.end(), [](const Cell &cell) {
        return cell.value.has_value();
      });
    }

    /// Whether a cell begins so. In a sieve's row, what follows the numbers is a remark.
    bool is_labelled(const std::regex &label, bool has_opening) const
    {
      for (const Cell &cell : cells) {
        if (cell.value && has_opening) break;
        if (std::regex_search(cell.text, label, std::regex_constants::match_continuous))
          return true;
      }
      return false;
    }

    [[noreturn]] void fail(const std::string &cause) const
    {
      SieveSheet::Row{0, 0, number}.fail(cause);
    }

    double at(std::size_t column) const
    {
      const Cell &cell = (*this)[column];
      if (cell.value) return *cell.value;
      fail("expected a number in column " + std::to_string(column + 1) + ", found " +
           (cell.text.empty() ? "an empty cell" : quoted_excerpt(cell.text)));
    }
  };

  using Lines = std::vector<Line>;

  bool is_pan(const Line &line, bool has_opening = true)
  {
    static const std::regex pan(
        "(pan|receiver|bottom|base|tray|fines)\\b|(<|passing) ?(no\\.)?\\d");
    return line.is_labelled(pan, has_opening);
  }

  bool is_total(const Line &line, bool has_opening = true)
  {
    static const std::regex total("(total|sum)\\b");
    return line.is_labelled(total, has_opening);
  }

  bool is_result(const Line &line, bool has_opening = true)
  {
    static const std::regex result(
        "d_?\\d\\d\\b|c_?[ucz]\\b|loss|error|fineness|coef|uniform|gravel|sand\\b");
    return line.is_labelled(result, has_opening);
  }

  /// A spreadsheet's cell may hold line breaks. The lines keep their numbers.
  std::string with_cells_unbroken(const std::string &text)
  {
    std::string joined;
    std::size_t owed = 0;
    bool quoted = false;
    for (std::size_t n = 0; n < text.size(); ++n) {
      const char c = text[n];
      const bool starts_cell = n == 0 || std::strchr(",;\t\r\n", text[n - 1]);
      if (c == '"') quoted = !quoted && starts_cell && text.find('"', n + 1) != std::string::npos;
      joined += quoted && (c == '\n' || c == '\r') ? ' ' : c;
      if (c != '\n') continue;
      if (!quoted) joined.append(owed, '\n');
      owed = quoted ? owed + 1 : 0;
    }
    return joined;
  }

  /// A sheet has so many empty cells that its tabs look like mere alignment.
  Dialect dialect_of(const std::string &text)
  {
    Dialect dialect = Dialect::of(text);
    std::map<std::ptrdiff_t, std::size_t> lines_with;
    std::size_t lines = 0;
    for (TextReader reader(text); reader.next_line(); ++lines)
      ++lines_with[std::count(reader.rest_of_line().begin(), reader.rest_of_line().end(), '\t')];
    for (const auto &[tabs, count] : lines_with)
      if (dialect.separator == ' ' && tabs > 1 && 2 * count > lines) dialect.separator = '\t';
    return dialect;
  }

  /// "#4" would begin a comment and 3/8" a quotation, and a unit would be a column among blanks.
  Lines lines_of(std::string text, Dialect &dialect)
  {
    static const std::regex mesh("(#|\\b[Nn][Oo]\\. ?)(\\d{1,3})\\b(?![.]\\d)");
    static const std::regex inches("(^|[\\s,;|])(\\d[\\d/. -]{0,8})\"");
    static const std::regex unit(
        "(\\d) ?(%|(?:mm|um|\xC2?\xB5m|\xCE\xBCm|\\?m|microns?|cm|in|g)\\b)");
    text = std::regex_replace(with_cells_unbroken(text), mesh, "No.$2");
    text = std::regex_replace(text, unit, "$1$2");
    Lines lines;
    std::string bare;
    for (TextReader reader(text); reader.next_line();) {
      std::string line(reader.rest_of_line());
      if (std::count(line.begin(), line.end(), '"') % 2)
        line = std::regex_replace(line, inches, "$1$2in");
      const auto comment = comment_text(line);
      lines.push_back({reader.line_number(), line, comment.has_value(), {}});
      bare += std::regex_replace(line, unit, "$1") + '\n';
    }
    dialect = dialect_of(bare);
    for (Line &line : lines)
      for (const std::string_view cell : line.comment ? Cells() : dialect.split(line.text)) {
        const std::string_view figures = cell.substr(0, cell.find_last_of("0123456789.") + 1);
        const std::string rest(cell.substr(figures.size()));
        const bool measured = rest.empty() || rest == "%" || rest == "g" || metres_in(rest);
        line.cells.push_back({lower_case(cell),
                              measured ? cell_number(figures, dialect.decimal_comma) : std::nullopt,
                              rest});
      }
    lines.erase(std::remove_if(lines.begin(), lines.end(),
                               [](const Line &line) {
                                 return !line.comment && line.cells.empty();
                               }),
                lines.end());
    return lines;
  }

  /// The longest series of lines with two numbers or more, and the columns that hold them.
  struct Body {
    std::size_t first = 0, rows = 0, width = 0;
    std::vector<std::size_t> numeric;

    explicit Body(const Lines &lines)
    {
      std::vector<const Line *> series, longest;
      for (const Line &line : lines) {
        if (line.comment) continue;
        if (line.numbers() < 2 || is_result(line))
          series.clear();
        else
          series.push_back(&line);
        if (series.size() <= longest.size()) continue;
        if (series.size() == longest.size() + 1 && !longest.empty() && series[0] == longest[0])
          longest.push_back(&line);
        else
          longest = series;
      }
      if (longest.empty())
        throw std::runtime_error(
            "it holds no rows of a sieve's opening and an amount passing or retained");
      first = longest[0] - lines.data();
      rows = longest.size();
      for (const Line *line : longest) width = std::max(width, line->cells.size());
      for (std::size_t column = 0; column < width; ++column) {
        std::size_t numbers = 0;
        for (const Line *line : longest) numbers += (*line)[column].value.has_value();
        if (2 * numbers >= rows) numeric.push_back(column);
      }
    }
  };

  /// Empty if the line does not name the body's columns.
  std::vector<std::string> names_on(const Line &line, const Dialect &dialect, std::size_t width)
  {
    static const std::regex gaps(" {2,}|\t+");
    // A header may begin with "% passing", or be a comment.
    const std::string text(trimmed(line.text, dialect.separator == '\t' ? " #!/" : " \t#!/"));
    if (dialect.separator != ' ')
      if (auto names = names_in(text, dialect.separator); names.size() > 1) return names;
    for (auto names : {names_in(text, ','), names_in(std::regex_replace(text, gaps, "|"), '|'),
                       names_in(text, ' '), names_in(trimmed(text, "% "), ' ')})
      if (names.size() == width) return names;
    return {};
  }

  /// A header may have several lines, such as one of units. `first` moves to the line below it.
  SieveColumns find_columns(const Lines &lines, const Body &body, const Dialect &dialect,
                            std::size_t &first)
  {
    std::vector<std::string> names(body.width);
    std::optional<std::size_t> below;
    for (std::size_t n = body.first; n-- > 0;) {
      if (lines[n].numbers() > 0 || is_pan(lines[n])) {
        if (below) break;
        continue;
      }
      const std::vector<std::string> more = names_on(lines[n], dialect, body.width);
      if (more.empty()) continue;
      if (!below) below = n + 1;
      for (std::size_t column = 0; column < std::min(more.size(), body.width); ++column)
        names[column] = more[column] + " " + names[column];
      if (const auto columns = sieve_columns(names, body.numeric); columns && columns->named) {
        first = *below;
        return *columns;
      }
    }
    const auto columns = sieve_columns(names, body.numeric);
    if (!columns)
      lines[body.first].fail(
          "cannot tell which columns to use; name one 'opening', as a sieve's number is not "
          "enough, and one 'passing' or 'retained'");
    // A first row with a spoilt cell must be reported, not passed over as a title.
    for (first = body.first; first > 0 && lines[first - 1].numbers() > 0 &&
         lines[first - 1].cells.size() == body.width &&
         (dialect.separator != ' ' || lines[first - 1][columns->opening].value);)
      --first;
    return *columns;
  }

  /// Openings such as "4.75 mm" and "600 um" are all put in millimetres.
  void unify_openings(SieveSheet &sheet, const std::vector<std::string> &units)
  {
    if (std::set(units.begin(), units.end()).size() < 2) return;
    for (std::size_t n = 0; n < units.size(); ++n) {
      const auto metres = metres_in(units[n]);
      if (!metres) sheet.sieves[n].fail("this opening needs its unit, as others have one");
      sheet.sieves[n].opening *= *metres / 1e-3;
    }
    sheet.unit = "mm";
  }

}    // namespace

void SieveSheet::Row::fail(const std::string &cause) const
{
  throw std::runtime_error("line " + std::to_string(line) + ": " + cause);
}

SieveSheet parse_sieve_sheet(const std::string &bytes)
{
  const std::string text = decoded(bytes);
  if (text.find('\0') != std::string::npos)
    throw std::runtime_error("it is binary, not text; save the sheet as CSV");
  if (text.size() > LONGEST_SHEET) throw std::runtime_error("it is too long for a sieve sheet");
  Dialect dialect;
  Lines lines = lines_of(text, dialect);
  const Body body(lines);
  std::size_t first = 0;
  const SieveColumns columns = find_columns(lines, body, dialect, first);

  SieveSheet sheet{columns.amounts, columns.per_cent, columns.vague, {}, {}, {}, {}};
  const bool retained = sheet.amounts != SieveSheet::PASSING;
  std::vector<std::string> units;
  bool ended = false;
  for (std::size_t n = first; n < lines.size(); ++n) {
    Line &line = lines[n];
    const bool has_opening = line[columns.opening].value.has_value();
    if (line.numbers() == 0 || is_result(line, has_opening)) continue;
    if (sheet.sieves.empty() && trimmed(line.text) == std::to_string(body.rows)) continue;
    // Whatever its language, nothing passes the pan.
    const bool unnamed_pan = !retained && line[columns.amount].value == 0.0 &&
        line[columns.opening].text.find_first_of("0123456789") == std::string::npos &&
        !line[columns.opening].is_blank();
    const bool pan = is_pan(line, has_opening) || line[columns.opening].value == 0.0 || unnamed_pan;
    if (const bool total = is_total(line, has_opening); pan || total) {
      if (pan && sheet.pan) line.fail("this is a second pan");
      // Among blanks, the cells that such a row lacks leave no trace.
      if (dialect.separator == ' ' && line.cells.size() < body.width)
        line.cells.insert(line.cells.begin() + 1, body.width - line.cells.size(), Cell());
      if (retained && !line[columns.amount].is_blank())
        (pan ? sheet.pan : sheet.total) = line.at(columns.amount);
      if (sheet.pan.value_or(0) < 0) line.fail("the amount is negative");
      ended = ended || !sheet.sieves.empty();
      continue;
    }
    const Cell &opening = line[columns.opening], &amount = line[columns.amount];
    if (ended ? !opening.value || !amount.value : !opening.value && !amount.value) continue;
    if (ended) line.fail("a sieve follows the pan or the total; the sheet must hold one analysis");
    if (retained && !opening.value && !sheet.sieves.empty())
      line.fail("expected a sieve's opening in column " + std::to_string(columns.opening + 1) +
                ", or a row named 'Pan' or 'Total'");
    // An empty sieve is often left blank.
    const bool empty = sheet.amounts == SieveSheet::RETAINED && amount.is_blank() &&
        (!amount.text.empty() || sheet.sieves.empty());
    sheet.sieves.push_back(
        {line.at(columns.opening), empty ? 0 : line.at(columns.amount), line.number});
    sheet.per_cent = sheet.per_cent || amount.unit == "%";
    units.push_back(opening.unit);
  }
  if (sheet.sieves.empty()) lines[body.first].fail("a grading needs at least two sieves");
  unify_openings(sheet, units);
  return sheet;
}

}    // namespace peridem::mesh
