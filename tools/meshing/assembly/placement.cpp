// SPDX-License-Identifier: GPL-2.0-only
#include "assembly/assembly.h"

#include "sources/table.h"

#include <stdexcept>

namespace peridem::mesh {
namespace {

  using Names = std::vector<std::string_view>;

  // Four printed decimals, or three, pass; Euler angles and an axis with its angle do not.
  constexpr double QUATERNION_TOLERANCE = 2e-3;

  /// The columns with these names; without names, the table must have no others.
  std::vector<std::size_t> columns_of(const Table &table, const Names &names)
  {
    std::vector<std::size_t> columns;
    std::string wanted;
    for (const std::string_view name : names) {
      wanted += ' ' + std::string(name);
      if (const auto column = table.column_named({name})) columns.push_back(*column);
    }
    if (columns.size() == names.size()) return columns;
    columns = table.numeric_columns();
    if (columns.size() != names.size())
      table.fail(0,
                 "expected" + wanted + ", found " + std::to_string(columns.size()) +
                     " numbers; other columns need a header that names these");
    return columns;
  }

  /// Calls place(table, row, columns) for each grain.
  template <class Place>
  void read_rows(const std::filesystem::path &path, std::size_t grains, const Names &names,
                 Place place)
  {
    try {
      const Table table = read_table(path);
      const auto columns = columns_of(table, names);
      if (table.rows() != grains)
        throw std::runtime_error("it has " + std::to_string(table.rows()) + " rows for " +
                                 std::to_string(grains) + " grains");
      for (std::size_t row = 0; row < grains; ++row) {
        std::vector<double> values(columns.size());
        for (std::size_t c = 0; c < columns.size(); ++c) values[c] = table.at(row, columns[c]);
        place(table, row, values);
      }
    } catch (const std::runtime_error &error) {
      throw std::runtime_error(path.string() + ": " + error.what());
    }
  }

  /// Turns the source, as it stands, about the origin.
  void turn(Source &source, const Rotation &by)
  {
    source.rotation = by * source.rotation;
    source.shift = by(source.shift);
  }

}    // namespace

void place_sources(std::vector<Source> &sources, const SourceSettings &settings)
{
  const auto unplaced = std::count_if(sources.begin(), sources.end(), [](const Source &source) {
    return source.needs_position;
  });
  if (unplaced > 1 && settings.positions.empty())
    throw std::runtime_error(std::to_string(unplaced) +
                             " LS-DEM grains have no place: give --positions, or use pack");

  if (!settings.rotations.empty())
    read_rows(settings.rotations, sources.size(), {"q1", "q2", "q3", "q4"},
              [&](const Table &table, std::size_t row, const std::vector<double> &q) {
                if (table.column_named({"w", "qw", "q0"}))
                  table.fail(row, "the header names another order than LS-DEM's q1 q2 q3 q4");
                const Vec3 v(-q[1], q[0], -q[2]);
                const double length = std::hypot(q[3], norm(v));
                if (!(std::abs(length - 1) <= QUATERNION_TOLERANCE))
                  table.fail(row,
                             "the quaternion has length " + std::to_string(length) + ", not 1");
                turn(sources[row], {q[3] / length, 1 / length * v});
              });
  if (!settings.positions.empty())
    read_rows(settings.positions, sources.size(), {"x", "y", "z"},
              [&](const Table &table, std::size_t row, const std::vector<double> &x) {
                Source &source = sources[row];
                source.shift = source.shift + settings.scale * Vec3(x[0], x[1], x[2]);
                if (!std::isfinite(norm(source.shift)))
                  table.fail(row, "the position is out of range");
              });
  for (const Source &source : sources)
    if (source.dimension == 2 &&
        (source.shift[2] != 0 || source.rotation.v[0] != 0 || source.rotation.v[1] != 0))
      throw std::runtime_error(source.name + ": its position or rotation leaves the plane z = 0");
}

}    // namespace peridem::mesh
