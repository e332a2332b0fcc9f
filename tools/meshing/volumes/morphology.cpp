// SPDX-License-Identifier: GPL-2.0-only
#include "sources/table.h"
#include "sources/text.h"
#include "volumes/level_set.h"
#include "volumes/readers.h"

#include <ostream>
#include <stdexcept>

namespace peridem::mesh {
namespace {

  /// Records begin on a new line, and may be wrapped over several.
  class Records {
   public:
    explicit Records(const Table &rows) : table(rows) {}

    bool at_end() const { return row == table.rows(); }

    std::vector<double> next(double count, const std::string &what)
    {
      std::vector<double> values;
      while (values.size() < count) {
        if (at_end()) fail("the file ends before the end of " + what + "; it is truncated");
        const std::vector<double> more = table.row(row++);
        values.insert(values.end(), more.begin(), more.end());
        // Only long records are wrapped.
        if (count <= 3) break;
      }
      if (values.size() != count)
        fail(what + " needs " + std::to_string(std::llround(count)) + " numbers, found " +
             std::to_string(values.size()));
      return values;
    }

    double next_count(const std::string &what)
    {
      const double count = next(1, what)[0];
      if (count < 0 || count > 1e9 || count != std::floor(count)) fail(what + " is no count");
      return count;
    }

    /// Passes over stiffnesses, friction and the like. A grain begins with rows of 1, 3 and 3
    /// numbers, and one that is cut short is not taken for constants.
    void skip_contact_constants()
    {
      constexpr std::size_t MOST = 8;
      std::size_t end = row, numbers = 0;
      const auto begins_grain = [this](std::size_t at) {
        return at + 1 < table.rows() && table.columns(at) == 1 && table.columns(at + 1) == 3;
      };
      for (; end < table.rows() && !begins_grain(end) && numbers <= MOST; ++end)
        numbers += table.columns(end);
      if (numbers <= MOST && (numbers != 1 || end < table.rows())) row = end;
    }

    [[noreturn]] void fail(const std::string &cause) const { table.fail(row - 1, cause); }

   private:
    const Table &table;
    std::size_t row = 0;
  };

  /// Also gives the volume that the file states, scaled.
  std::pair<Source, double> read_grain(Records &records, double scale)
  {
    const double volume = records.next(1, "the volume")[0];
    records.next(3, "the moments of inertia");
    const auto centre = records.next(3, "the centre of mass");
    records.next(3 * records.next_count("the number of surface points"), "the surface points");
    records.next(1, "the bounding radius");
    const auto size = records.next(3, "the grid's size");
    Grid grid;
    try {
      grid.resize(size[0], size[1], size[2]);
    } catch (const std::runtime_error &error) {
      records.fail(error.what());
    }
    for (int d = 0; d < 3; ++d) {
      if (centre[d] < 0 || centre[d] > size[d])
        records.fail("the centre of mass lies outside this grid");
      grid.origin[d] = -scale * centre[d];
      grid.step[d] = scale;
    }
    std::vector<float> values;
    for (const double value : records.next(grid.count(), "the level set"))
      values.push_back(std::clamp(value, -1e30, 1e30));
    try {
      Source source = fixed_source(level_set_solid(grid, std::move(values)));
      source.needs_position = true;
      return {source, volume * grid.cell_volume()};
    } catch (const std::runtime_error &error) {
      records.fail(error.what());
    }
  }

  bool starts_with_count(const Table &table)
  {
    return table.rows() > 1 && table.columns(0) == 1 && table.columns(1) == 1;
  }

}    // namespace

bool is_morphology(const std::filesystem::path &path, const std::string &extension)
{
  if (extension != ".dat" && extension != ".txt" && extension != ".csv") return false;
  try {
    const Table table(beginning_of(path, 4096), Table::Shape::RAGGED);
    std::size_t row = starts_with_count(table);
    // A list of points with its count begins 1, 3, 3, 3.
    for (const std::size_t columns : {1, 3, 3, 1})
      if (row == table.rows() || table.columns(row++) != columns) return false;
    return true;
  } catch (const std::runtime_error &) {
    return false;
  }
}

std::vector<Source> open_morphology(const std::filesystem::path &path,
                                    const SourceSettings &settings, std::ostream &notes)
{
  constexpr double NOTABLE_DIFFERENCE = 0.05;
  const Table table = read_table(path, Table::Shape::RAGGED);
  Records records(table);
  const bool counted = starts_with_count(table);
  const double count = counted ? records.next_count("the number of grains") : 0;

  std::vector<Source> sources;
  double stated = 0, found = 0;
  while (!records.at_end()) {
    const auto [source, volume] = read_grain(records, settings.scale);
    records.skip_contact_constants();
    sources.push_back(source);
    stated += volume;
    found += source.volume;
  }
  if (counted && count != sources.size())
    records.fail("the file announces " + std::to_string(std::llround(count)) +
                 " grains but holds " + std::to_string(sources.size()) +
                 (count > sources.size() ? "; it is truncated" : ""));
  if (sources.size() > 1)
    for (std::size_t n = 0; n < sources.size(); ++n)
      sources[n].name = path.string() + " grain " + std::to_string(n + 1);
  if (std::abs(stated - found) > NOTABLE_DIFFERENCE * found)
    notes << "note: " << path.string() << " states a volume of " << stated
          << ", but the level set, which counts, encloses " << found << '\n';
  return sources;
}

}    // namespace peridem::mesh
