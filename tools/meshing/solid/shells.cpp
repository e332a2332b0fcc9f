// SPDX-License-Identifier: GPL-2.0-only
#include "solid/shells.h"

#include "package.h"
#include "solid/regions.h"
#include "solid/repair.h"

#include <map>

namespace peridem::mesh {
namespace {

  /// Whether each edge that faces share is run along as often one way as the other.
  bool is_oriented(const Edges &edges)
  {
    bool balanced = true;
    edges.for_each([&balanced](const Edges::Side *sides, std::size_t count) {
      std::size_t rising = 0;
      for (std::size_t n = 0; n < count; ++n) rising += sides[n].rising;
      balanced = balanced && (count == 1 || 2 * rising == count);
    });
    return balanced;
  }

  /// Going round an edge, each face at which a body begins belongs with one at which it ends.
  void pair_round(const Edges::Side *sides, std::size_t count, const Triangles &mesh, bool outwards,
                  DisjointSets &shells)
  {
    // Two bodies' faces at a contact may cross by less than this, and no body's edge is so sharp.
    constexpr double SHARPEST = PI / 3;
    std::vector<std::pair<double, std::uint32_t>> begins, ends;
    for (const Edges::Side *side = sides; side != sides + count; ++side)
      (side->rising == outwards ? ends : begins)
          .emplace_back(angle_about_edge(mesh, *side), side->face);
    std::sort(begins.begin(), begins.end());
    std::sort(ends.begin(), ends.end());
    const std::size_t bodies = begins.size();
    std::pair<double, std::size_t> best{INF, 0};    // the angle that the bodies fill, and the shift
    for (std::size_t shift = 0; shift < bodies; ++shift) {
      double filled = 0;
      for (std::size_t n = 0; n < bodies; ++n) {
        const double wedge =
            std::fmod(ends[(n + shift) % bodies].first - begins[n].first + 2 * PI, 2 * PI);
        filled += wedge < SHARPEST ? 2 * PI - wedge : wedge;
      }
      best = std::min(best, {filled, shift});
    }
    for (std::size_t n = 0; n < bodies; ++n)
      shells.join(begins[n].second, ends[(n + best.second) % bodies].second);
  }

  /// Where each body has faces of its own, which may cross another's between the vertices that they share.
  std::vector<Faces> oriented_shells(const Triangles &mesh, const Edges &edges)
  {
    constexpr std::size_t MOST_AT_AN_EDGE = 64;
    double volume = 0;
    for (const Triangle &face : mesh.faces)
      volume += dot(mesh.vertices[face[0]], mesh.area_vector(face));
    DisjointSets sets(mesh.faces.size());
    edges.for_each([&](const Edges::Side *sides, std::size_t count) {
      if (count == 2) sets.join(sides[0].face, sides[1].face);
      if (count > 2 && count <= MOST_AT_AN_EDGE) pair_round(sides, count, mesh, volume > 0, sets);
    });
    std::map<std::size_t, Faces> by_first;
    for (std::size_t f = 0; f < mesh.faces.size(); ++f)
      by_first[sets.root(f)].push_back(mesh.faces[f]);
    std::vector<Faces> shells;
    for (auto &[first, faces] : by_first)
      if (faces.size() > 3) shells.push_back(std::move(faces));
    return shells;
  }

  Surface surface_of(const std::vector<Triangle> &faces, const std::vector<Vec3> &positions)
  {
    Surface surface;
    std::map<std::uint32_t, std::int64_t> numbers;
    for (const Triangle &face : faces) {
      auto &corners = surface.faces.emplace_back();
      for (const std::uint32_t vertex : face) {
        const auto [entry, is_new] = numbers.emplace(vertex, numbers.size());
        if (is_new) surface.vertices.push_back(positions[vertex]);
        corners.push_back(entry->second);
      }
    }
    return surface;
  }

}    // namespace

std::vector<Surface> shells_of(const Surface &surface)
{
  constexpr double LEAST_USED = 0.8;    // of the faces
  Triangles mesh = welded(surface);
  const std::vector<Vec3> positions = mesh.vertices;
  const Box box = bounds_of(positions);
  for (Vec3 &vertex : mesh.vertices) vertex = 1 / box.longest_side() * (vertex - box.centre());
  stitch_cracks(mesh);
  const Edges edges(mesh);
  std::vector<Surface> shells;
  std::size_t used = 0;
  for (const Faces &faces :
       is_oriented(edges) ? oriented_shells(mesh, edges) : enclosed_regions(mesh)) {
    shells.push_back(surface_of(faces, positions));
    used += faces.size();
  }
  if (used < LEAST_USED * mesh.faces.size()) shells.clear();
  return shells;
}

}    // namespace peridem::mesh
