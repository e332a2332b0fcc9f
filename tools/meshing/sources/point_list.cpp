// SPDX-License-Identifier: GPL-2.0-only
#include "sources/point_list.h"

#include "solid/cloud_solid.h"
#include "solid/cloud_statistics.h"
#include "solid/surface_solid.h"
#include "sources/table.h"
#include "sources/text.h"

#include <numeric>
#include <stdexcept>

namespace peridem::mesh {
namespace {

  constexpr std::size_t PROBES = 500;

  struct Columns {
    std::vector<std::size_t> position, others;
  };

  bool numbers_the_rows(const Table &table, std::size_t column)
  {
    for (std::size_t row = 0; row < table.rows(); ++row) {
      const double value = table.at(row, column);
      if (value != std::floor(value) || (row > 0 && value <= table.at(row - 1, column)))
        return false;
    }
    return true;
  }

  Columns columns_of(const Table &table)
  {
    Columns columns{{}, table.numeric_columns()};
    auto &others = columns.others;
    for (const std::string axis : {"x", "y", "z"}) {
      const std::string index(1, static_cast<char>('0' + axis[0] - 'x'));
      if (const auto column = table.column_named(
              {axis, "points:" + index, "points_" + index, "pos_" + axis, "position " + axis}))
        columns.position.push_back(*column);
    }
    if (others.size() > 3 &&
        std::count(columns.position.begin(), columns.position.end(), others[0]) == 0 &&
        numbers_the_rows(table, others[0]))
      others.erase(others.begin());
    if (columns.position.size() < 3) {
      if (others.size() < 3)
        table.fail(0,
                   "expected x, y and z, but only " + std::to_string(others.size()) +
                       " columns hold numbers");
      columns.position = {others[0], others[0] + 1, others[0] + 2};
    }
    for (const std::size_t column : columns.position)
      others.erase(std::remove(others.begin(), others.end(), column), others.end());
    return columns;
  }

  /// Empty unless all are positive numbers.
  std::vector<double> positive_column(const Table &table, std::size_t column)
  {
    std::vector<double> values;
    for (std::size_t row = 0; row < table.rows(); ++row) {
      if (!table.is_number(row, column) || table.at(row, column) <= 0) return {};
      values.push_back(table.at(row, column));
    }
    return values;
  }

  /// Within a factor that allows for the nodes of a thin body or an irregular mesh.
  bool fit_as_volumes(const std::vector<double> &values, const std::vector<Vec3> &points,
                      const NeighbourSearch &neighbours)
  {
    std::vector<double> ratios;
    for (const std::size_t p : some_of(points.size(), PROBES))
      ratios.push_back(values[p] / std::pow(neighbours.nearest(points[p], 7).back().distance, 3));
    const double ratio = quantile(ratios, 0.5);
    return ratio > 0.1 && ratio < 4;
  }

  bool fill_a_volume(const std::vector<Vec3> &points, const NeighbourSearch &neighbours)
  {
    std::vector<double> values;
    for (const std::size_t p : some_of(points.size(), PROBES))
      values.push_back(roughness(neighbours, points[p], 20));
    return quantile(values, 0.5) > 0.12;
  }

  bool is_a_length(const Table &table, std::size_t column)
  {
    for (const char *name : {"radius", "radii", "rad", "r", "diameter", "diam", "dia", "d"})
      if (table.column_named({name}) == column) return true;
    return false;
  }

  [[noreturn]] void refuse_spheres(const Table &table, std::size_t column)
  {
    table.fail(0,
               "the column " + quoted_excerpt(table.names()[column]) +
                   " makes the rows spheres, as in a clump, which is not read; nodes need a column "
                   "'volume', and points on a surface --format cloud");
  }

  /// The one unnamed column, if any, whose values could be the nodes' volumes.
  std::optional<std::size_t> likely_volumes(const Table &table, const Columns &columns,
                                            const std::vector<Vec3> &points, PointKind kind)
  {
    // More columns are normals or colours; one more is such as a block number.
    if (columns.others.empty() || (columns.others.size() > 2 && kind != PointKind::NODES))
      return {};
    const NeighbourSearch neighbours(points);
    std::vector<std::size_t> fitting;
    for (const std::size_t column : columns.others)
      if (const auto values = positive_column(table, column);
          !values.empty() && fit_as_volumes(values, points, neighbours))
        fitting.push_back(column);
    if (fitting.empty()) return {};
    if (fitting.size() == 1 && is_a_length(table, fitting[0])) return fitting[0];

    const std::string column = "column " + std::to_string(fitting[0] + 1);
    if (kind == PointKind::UNKNOWN && !fill_a_volume(points, neighbours))
      table.fail(0,
                 column +
                     " could be the volumes of nodes, but the points could be a cloud on a "
                     "surface; give --format nodes or --format cloud");
    if (fitting.size() > 1 &&
        positive_column(table, fitting[0]) != positive_column(table, fitting[1]))
      table.fail(0,
                 column + " or " + std::to_string(fitting[1] + 1) +
                     " could be the volumes; name the columns in a header");
    return fitting[0];
  }

  void require_distinct(const Table &table, const std::vector<Vec3> &points)
  {
    std::vector<std::size_t> order(points.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&points](std::size_t a, std::size_t b) {
      return points[a] < points[b];
    });
    for (std::size_t i = 1; i < order.size(); ++i)
      if (norm(points[order[i]] - points[order[i - 1]]) == 0)
        table.fail(order[i], "an earlier node is at the same place");
  }

}    // namespace

PointList parse_point_list(const std::string &bytes, PointKind kind)
{
  const Table table(bytes);
  const Columns columns = columns_of(table);
  PointList list;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    Vec3 &point = list.points.emplace_back();
    for (int d = 0; d < 3; ++d) point[d] = table.at(row, columns.position[d]);
  }
  require_depth(list.points, "the points are flat: they enclose no volume");
  if (kind == PointKind::CLOUD) return list;

  auto volumes = table.column_named({"volume", "volumes", "vol", "nodal_volume", "node_volume"});
  const bool named_otherwise =
      table.column_named({"intensity", "i", "scalar", "label", "quality", "confidence"}) &&
      columns.others.size() == 1;
  if (!volumes && (kind == PointKind::NODES || !named_otherwise))
    volumes = likely_volumes(table, columns, list.points, kind);
  if (volumes && is_a_length(table, *volumes)) refuse_spheres(table, *volumes);
  // Beside others, "r" is red; and the points of a scan may have radii.
  if (!volumes && columns.others.size() == 1 && is_a_length(table, columns.others[0]) &&
      (kind == PointKind::NODES || table.rows() < MIN_CLOUD_POINTS ||
       fill_a_volume(list.points, NeighbourSearch(list.points))))
    refuse_spheres(table, columns.others[0]);
  if (!volumes && kind == PointKind::UNKNOWN) return list;
  if (!volumes && columns.others.empty()) table.fail(0, "expected x, y, z and a volume");

  const std::size_t column = volumes ? *volumes : columns.others[0];
  if (!table.names().empty() && table.names()[column].find("vol") == std::string::npos)
    list.volumes_name = table.names()[column];
  for (std::size_t row = 0; row < table.rows(); ++row) {
    list.volumes.push_back(table.at(row, column));
    if (!(list.volumes.back() > 1e-180 && list.volumes.back() < 1e180))
      table.fail(row, "a node's volume must be positive, and within range");
  }
  require_distinct(table, list.points);
  list.volumes_fit = fit_as_volumes(list.volumes, list.points, NeighbourSearch(list.points));

  // A wide table of whole grains may have such columns too: their sizes and their volumes.
  if (!list.volumes_fit && kind == PointKind::UNKNOWN && columns.others.size() > 3)
    table.fail(0,
               "the volumes do not fit the distances between the points, so this seems to be no "
               "list of nodes; if it is one, give --format nodes");
  return list;
}

}    // namespace peridem::mesh
