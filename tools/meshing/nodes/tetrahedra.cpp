// SPDX-License-Identifier: GPL-2.0-only
// Vertices are scattered over the surface and then through the interior, no two too close. The mesh
// is the part of their Delaunay triangulation that lies in the solid. This asks of a solid only
// which points it holds, so it serves scans with holes and level sets as well as exact shapes.

#include "nodes/tetrahedra.h"

#include "nodes/delaunay.h"
#include "nodes/lattice.h"
#include "random.h"
#include "search/neighbour_search.h"

namespace peridem::mesh {
namespace {

  /// In spacings. Scattering until no more fit then leaves about one vertex for each cell's volume.
  double least_distance(int dimension)
  {
    return dimension == 3 ? 0.8 : 0.7;
  }

  struct Crossing {
    Vec3 inside, outside;
  };

  /// The edges of the lattice that lead out of the solid. Its outermost points are all outside.
  std::vector<Crossing> crossings(const Lattice &lattice, const std::vector<Vec3> &inside,
                                  int dimension)
  {
    const std::array<std::int64_t, 3> stride{1, lattice.cells[0],
                                             std::int64_t(lattice.cells[0]) * lattice.cells[1]};
    const auto index = [&](const Vec3 &point) {
      const Vec3 cell = 1 / lattice.spacing * (point - lattice.point(0, 0, 0));
      return std::llround(cell[0]) * stride[0] + std::llround(cell[1]) * stride[1] +
          std::llround(cell[2]) * stride[2];
    };
    std::vector<bool> filled(stride[2] * lattice.cells[2]);
    for (const Vec3 &point : inside) filled[index(point)] = true;

    std::vector<Crossing> found;
    for (const Vec3 &point : inside)
      for (int d = 0; d < dimension; ++d)
        for (const int side : {-1, 1}) {
          if (filled.at(index(point) + side * stride[d])) continue;
          found.push_back({point, point});
          found.back().outside[d] += side * lattice.spacing;
        }
    return found;
  }

  /// Narrows the crossing by halves.
  void close_in(const Solid &solid, Crossing &crossing, int halvings)
  {
    for (int k = 0; k < halvings; ++k) {
      const Vec3 middle = 0.5 * (crossing.inside + crossing.outside);
      (solid.contains(middle) ? crossing.inside : crossing.outside) = middle;
    }
  }

  std::vector<Vec3> scatter_vertices(const Solid &solid, double spacing)
  {
    const int dimension = solid.dimension();
    const double least = least_distance(dimension) * spacing;
    const Lattice fine = lattice_over(solid, spacing / 2, 1);
    std::vector<Vec3> inside = solid.points_inside(fine);
    std::vector<Crossing> surface = crossings(fine, inside, dimension);
    Random random(0, Random::SHAPE);
    random.shuffle(surface);
    random.shuffle(inside);

    NeighbourSearch taken;
    for (Crossing &crossing : surface) {
      close_in(solid, crossing, 3);
      if (taken.any_within(crossing.inside, least)) continue;
      close_in(solid, crossing, 7);
      taken.add(crossing.inside);
    }
    for (Vec3 point : inside) {
      for (int d = 0; d < dimension; ++d) point[d] += random.uniform(-0.5, 0.5) * fine.spacing;
      if (!taken.any_within(point, least) && solid.contains(point)) taken.add(point);
    }
    return taken.points();
  }

  /// Each element inside the solid gives its corners equal parts of its volume.
  std::vector<double> lumped_volumes(const Solid &solid, const std::vector<Vec3> &vertices,
                                     double spacing)
  {
    std::vector<Vec3> unit;
    unit.reserve(vertices.size());
    for (const Vec3 &vertex : vertices) unit.push_back(1 / spacing * (vertex - vertices[0]));

    std::vector<double> volumes(vertices.size());
    for (const std::vector<int> &corners : delaunay(unit, solid.dimension())) {
      Vec3 middle;
      for (const int corner : corners) middle = middle + 1.0 / corners.size() * unit[corner];
      if (!solid.contains(vertices[0] + spacing * middle)) continue;
      const Vec3 &origin = unit[corners[0]];
      const Vec3 base = cross(unit[corners[1]] - origin, unit[corners[2]] - origin);
      const double size = corners.size() == 3 ? norm(base) / 2
                                              : std::fabs(dot(base, unit[corners[3]] - origin)) / 6;
      for (const int corner : corners) volumes[corner] += size / corners.size();
    }
    return volumes;
  }

}    // namespace

Grain tetrahedral_grain(const Solid &solid, double spacing)
{
  const std::vector<Vec3> vertices = scatter_vertices(solid, spacing);
  const std::vector<double> volumes = lumped_volumes(solid, vertices, spacing);

  // In the order of a lattice's nodes, so that neighbors have nearby IDs.
  std::vector<std::size_t> order(vertices.size());
  std::iota(order.begin(), order.end(), 0);
  const auto place = [&](std::size_t n) {
    return std::array{std::floor(vertices[n][2] / spacing), std::floor(vertices[n][1] / spacing),
                      vertices[n][0], double(n)};
  };
  std::sort(order.begin(), order.end(), [&place](std::size_t a, std::size_t b) {
    return place(a) < place(b);
  });

  Grain grain;
  for (const std::size_t n : order) {
    if (volumes[n] < 1e-3) continue;    // a corner of slivers alone
    grain.nodes.push_back(vertices[n]);
    grain.volumes.push_back(volumes[n]);
  }
  if (grain.nodes.empty()) return lattice_grain(solid, spacing);

  // Flat facets fall short of a curved surface.
  const double to_solid = solid.volume() / grain.volume();
  for (double &volume : grain.volumes) volume *= to_solid;
  return grain;
}

}    // namespace peridem::mesh
