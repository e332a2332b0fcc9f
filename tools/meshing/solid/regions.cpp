// SPDX-License-Identifier: GPL-2.0-only
// Each patch of faces has two sides. Going round an edge where patches meet, the sides that face
// each other bound the same region. So the sides fall into sets, and those that enclose a positive
// volume are the insides of shells.

#include "solid/regions.h"

#include "package.h"

#include <map>

namespace peridem::mesh {
namespace {

  // Of the area to the power 3/2. A plate 1000 times as wide as thick has 3.5e-4.
  constexpr double FLAT_VOLUME = 1e-6;

  /// Side 2 p of patch p is the one that its normals point to, and 2 p + 1 the other.
  void join_round(const Edges::Side *faces, std::size_t count, const Triangles &mesh,
                  const Patches &patches, DisjointSets &sides)
  {
    std::vector<std::pair<double, std::size_t>> fan;    // angle, and the side that looks onwards
    for (const Edges::Side *side = faces; side != faces + count; ++side) {
      const std::size_t patch = patches.of_face[side->face];
      const bool onwards = side->rising != patches.reversed[side->face];
      // Patches in one plane are put in order as if each were lifted by a height of its own.
      const double lift = 1e-7 * (1 + std::fmod(patch * 0.6180339887498949, 1.0));
      const double angle = angle_about_edge(mesh, *side);
      fan.emplace_back(std::remainder(angle + (onwards ? lift : -lift), 2 * PI),
                       2 * patch + !onwards);
    }
    std::sort(fan.begin(), fan.end());
    for (std::size_t n = 0; n < count; ++n)
      sides.join(fan[n].second, fan[(n + 1) % count].second ^ 1);
  }

  struct Region {
    std::vector<Triangle> faces;
    double volume = 0, area = 0;
    /// Across each patch: the region there, and whether the patch has an odd number of copies.
    std::map<std::size_t, bool> beyond;
    std::size_t first_face = 0;
    int inside = -1;    ///< by the parity of the faces between it and the outside; -1 if unknown

    void measure(const Triangles &mesh)
    {
      Vec3 centre;
      for (const Triangle &face : faces)
        centre = centre + 1.0 / faces.size() * mesh.vertices[face[0]];
      for (const Triangle &face : faces) {
        volume += dot(mesh.vertices[face[0]] - centre, mesh.area_vector(face)) / 3;
        area += mesh.area(face);
      }
    }

    bool is_flat() const { return std::abs(volume) <= FLAT_VOLUME * std::pow(area, 1.5); }
  };

  using Regions = std::map<std::size_t, Region>;

  /// Tells a pore that touching bodies close in from a body.
  void spread_parity(Regions &regions)
  {
    std::vector<Region *> front;
    for (auto &[side, region] : regions)
      if (region.volume < 0 && !region.is_flat()) {
        region.inside = 0;
        front.push_back(&region);
      }
    for (std::size_t n = 0; n < front.size(); ++n)
      for (const auto &[side, odd] : front[n]->beyond)
        if (Region &next = regions.at(side); next.inside < 0) {
          next.inside = front[n]->inside != odd;
          front.push_back(&next);
        }
  }

}    // namespace

double angle_about_edge(const Triangles &mesh, const Edges::Side &side)
{
  const Vec3 &start = mesh.vertices[side.low];
  const Vec3 along = mesh.vertices[side.high] - start, axis = 1 / norm(along) * along;
  const Vec3 first = cross(axis, std::abs(axis[0]) < 0.7 ? Vec3(1, 0, 0) : Vec3(0, 1, 0));
  const auto [a, b, c] = mesh.corners(mesh.faces[side.face]);
  const Vec3 out = a + b + c - 3 * start;
  return std::atan2(dot(out, cross(axis, first)), dot(out, first));
}

std::vector<Faces> enclosed_regions(Triangles mesh)
{
  const std::vector<int> copies = mesh.merge_repeated_faces();
  const Edges edges(mesh);
  const Patches patches(mesh, edges);

  DisjointSets sides(2 * patches.areas.size());
  bool single_walls = false;    // as opposed to each body's having its own
  edges.for_each([&](const Edges::Side *faces, std::size_t count) {
    int all = 0;
    for (std::size_t n = 0; n < count; ++n) all += copies[faces[n].face];
    single_walls = single_walls || (all > 1 && all % 2 == 1);
    if (count > 2) join_round(faces, count, mesh, patches, sides);
  });

  Regions regions;
  for (std::size_t f = 0; f < mesh.faces.size(); ++f)
    for (const bool back : {false, true}) {
      const std::size_t side = 2 * patches.of_face[f] + back;
      if (sides.root(side) == sides.root(side ^ 1)) continue;    // a fin
      Region &region = regions[sides.root(side)];
      if (region.faces.empty()) region.first_face = f;
      Triangle outwards = mesh.faces[f];
      if (back == patches.reversed[f]) std::swap(outwards[1], outwards[2]);
      region.faces.push_back(outwards);
      region.beyond[sides.root(side ^ 1)] = copies[f] % 2;
    }
  for (auto &[side, region] : regions) region.measure(mesh);
  if (!single_walls) spread_parity(regions);

  std::multimap<std::size_t, const Region *> in_order;
  for (const auto &[side, region] : regions)
    if (region.volume > 0 && !region.is_flat() && region.inside != 0)
      in_order.emplace(region.first_face, &region);
  std::vector<Faces> enclosed;
  enclosed.reserve(in_order.size());
  for (const auto &[face, region] : in_order) enclosed.push_back(region->faces);
  return enclosed;
}

}    // namespace peridem::mesh
