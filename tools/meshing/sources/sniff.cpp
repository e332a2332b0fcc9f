// SPDX-License-Identifier: GPL-2.0-only
#include "sources/sniff.h"

#include "sources/cells.h"
#include "sources/text.h"

#include <set>

namespace peridem::mesh {
namespace {

  // Position, normal, colour and a few scalars. A wider table lists properties of many grains.
  constexpr std::size_t MAX_POINT_COLUMNS = 16;

  /// The first nine rows of a series hold the degrees 0, 1 and 2, each order once.
  bool begin_a_series(const std::vector<std::vector<double>> &rows)
  {
    std::set<std::pair<double, double>> seen;
    for (std::size_t r = 0; r < std::min<std::size_t>(rows.size(), 9); ++r) {
      if (rows[r].size() < 4) return false;
      const double n = rows[r][0], m = rows[r][1];
      if (n != std::floor(n) || m != std::floor(m) || std::abs(m) > n || n > r ||
          n < std::floor(std::sqrt(r)) || !seen.emplace(n, m).second)
        return false;
    }
    return true;
  }

}    // namespace

TableKind sniff_table(const std::filesystem::path &path)
{
  const std::string text = decoded(beginning_of(path, 1 << 15));
  if (text.find('\0') != std::string::npos) return TableKind::OTHER;
  const Dialect dialect = Dialect::of(text);
  std::vector<std::vector<double>> rows;
  std::size_t other_lines = 0;
  for (TextReader reader(text); reader.next_line();) {
    if (comment_text(reader.rest_of_line())) continue;
    const Cells cells = dialect.split(reader.rest_of_line());
    std::vector<double> numbers;
    for (const auto cell : cells)
      if (const auto value = cell_number(cell, dialect.decimal_comma)) numbers.push_back(*value);
    // Numbers in a spelling that is not read count too, so that the reader can name them.
    const std::size_t figures =
        std::count_if(cells.begin(), cells.end(), [](std::string_view cell) {
          return cell.find_first_of("0123456789") < 3;
        });
    if (figures >= 3 && cells.size() <= MAX_POINT_COLUMNS && 2 * figures >= cells.size())
      rows.push_back(numbers);
    else
      other_lines += !cells.empty();
  }
  if (rows.empty() || rows.size() < other_lines) return TableKind::OTHER;
  return begin_a_series(rows) ? TableKind::HARMONICS : TableKind::POINTS;
}

}    // namespace peridem::mesh
