// SPDX-License-Identifier: GPL-2.0-only
#include "packing/neighbours.h"

namespace peridem::mesh {
namespace {

  using Index = std::array<int, 3>;

  /// A body in one of the cells that its ball's bounding box covers.
  struct Visitor {
    std::uint32_t body;
    Index image;        // of the container in which it covers the cell
    unsigned starts;    // a bit for each axis along which this is its first cell
  };

}    // namespace

std::vector<Neighbours> find_neighbours(const Layout &layout, const std::vector<double> &radii)
{
  const bool periodic = layout.shape == ContainerShape::PERIODIC;
  // About one cell for every two bodies.
  double volume = 1;
  for (int d = 0; d < layout.dimension; ++d) volume *= layout.size[d];
  const double side = std::pow(2 * volume / radii.size(), 1.0 / layout.dimension);
  Index count{1, 1, 1};
  for (int d = 0; d < layout.dimension; ++d)
    count[d] = static_cast<int>(std::clamp<double>(layout.size[d] / side, 1, radii.size()));

  std::vector<std::vector<Visitor>> cells(count[0] * count[1] * count[2]);
  for (std::uint32_t n = 0; n < radii.size(); ++n) {
    Index lo{}, hi{};
    for (int d = 0; d < layout.dimension; ++d) {
      const auto cell_at = [&](double x) {
        const int i = static_cast<int>(std::floor((x / layout.size[d] + 0.5) * count[d]));
        return periodic ? i : std::clamp(i, 0, count[d] - 1);
      };
      lo[d] = cell_at(layout.poses[n].centre[d] - radii[n]);
      hi[d] = cell_at(layout.poses[n].centre[d] + radii[n]);
    }
    for (Index at = lo; at[2] <= hi[2]; ++at[2])
      for (at[1] = lo[1]; at[1] <= hi[1]; ++at[1])
        for (at[0] = lo[0]; at[0] <= hi[0]; ++at[0]) {
          Visitor visitor{n, {}, 0};
          int cell = 0;
          for (int d = 2; d >= 0; --d) {
            visitor.image[d] = (at[d] < 0 ? at[d] - count[d] + 1 : at[d]) / count[d];
            visitor.starts |= (at[d] == lo[d] ? 1U : 0U) << d;
            cell = cell * count[d] + at[d] - visitor.image[d] * count[d];
          }
          cells[cell].push_back(visitor);
        }
  }

  std::vector<Neighbours> pairs;
  for (const std::vector<Visitor> &cell : cells)
    for (auto a = cell.begin(); a != cell.end(); ++a)
      for (auto b = a + 1; b != cell.end(); ++b) {
        // Of the cells that two boxes share, only the lowest is a first cell along every axis.
        if ((a->starts | b->starts) != 7) continue;
        Neighbours pair{a->body, b->body, {}};
        Vec3 offset = layout.poses[b->body].centre - layout.poses[a->body].centre;
        for (int d = 0; d < 3; ++d) {
          pair.image[d] = a->image[d] - b->image[d];
          offset[d] += pair.image[d] * layout.size[d];
        }
        const double reach = radii[a->body] + radii[b->body];
        if (dot(offset, offset) < reach * reach) pairs.push_back(pair);
      }
  return pairs;
}

}    // namespace peridem::mesh
