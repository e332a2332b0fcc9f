// SPDX-License-Identifier: GPL-2.0-only
#include "solid/repair.h"

#include "search/box_tree.h"

#include <map>
#include <numeric>
#include <sstream>

namespace peridem::mesh {
namespace {

  // Of the longest side: what rounding a vertex to six digits in each facet can open.
  constexpr double CRACK_WIDTH = 1e-5;

  bool is_collapsed(const Triangle &face)
  {
    return face[0] == face[1] || face[1] == face[2] || face[2] == face[0];
  }

  /// Returns how many were dropped. `unwanted` sees the faces' numbers in order.
  template <class Unwanted> std::size_t drop_faces(Triangles &mesh, Unwanted unwanted)
  {
    const std::size_t before = mesh.faces.size();
    std::size_t kept = 0;
    for (std::size_t f = 0; f < before; ++f)
      if (!unwanted(f)) mesh.faces[kept++] = mesh.faces[f];
    mesh.faces.resize(kept);
    return before - kept;
  }

  void drop_collapsed_faces(Triangles &mesh)
  {
    drop_faces(mesh, [&mesh](std::size_t f) {
      return is_collapsed(mesh.faces[f]);
    });
  }

  /// For each vertex on a rim, the other ends of its edges with an odd number of faces.
  std::map<std::uint32_t, std::vector<std::uint32_t>> rims_of(const Triangles &mesh)
  {
    std::map<std::uint32_t, std::vector<std::uint32_t>> rims;
    Edges(mesh).for_each([&rims](const Edges::Side *side, std::size_t count) {
      if (count % 2 == 0) return;
      rims[side->low].push_back(side->high);
      rims[side->high].push_back(side->low);
    });
    return rims;
  }

  /// Drops, smallest first, each minor patch without which the rims are shorter: a fin, an inner
  /// wall or a loose scrap. A loose part that is nearly closed stays.
  std::size_t drop_stray_patches(Triangles &mesh)
  {
    const Edges edges(mesh);
    const Patches patches(mesh, edges);
    struct Seam {
      double length;
      std::size_t faces;
    };
    std::vector<Seam> seams;
    std::vector<std::map<std::size_t, std::size_t>> faces_at_seam(patches.areas.size());
    edges.for_each([&](const Edges::Side *sides, std::size_t count) {
      if (count == 2) return;
      for (std::size_t s = 0; s < count; ++s)
        ++faces_at_seam[patches.of_face[sides[s].face]][seams.size()];
      seams.push_back({norm(mesh.vertices[sides->low] - mesh.vertices[sides->high]), count});
    });

    std::vector<std::size_t> order(patches.areas.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&patches](std::size_t a, std::size_t b) {
      return patches.areas[a] < patches.areas[b];
    });
    const double total = std::accumulate(patches.areas.begin(), patches.areas.end(), 0.0);
    std::vector<bool> stray(order.size(), false);
    if (order.empty()) return 0;
    // Where edges meet only at T-junctions, every face is loose; such are not scraps.
    const bool has_main_part = patches.areas[order.back()] > 0.3 * total;
    double main_rim = 0, scrap_allowance = 0.02 * total;
    for (const auto &[s, own] : faces_at_seam[order.back()])
      if (seams[s].faces == 1) main_rim += seams[s].length;
    for (std::size_t rank = 0; rank + 1 < order.size(); ++rank) {
      const std::size_t patch = order[rank];
      double free_rim = 0, branching_rim = 0, opened = 0;
      for (const auto &[s, own] : faces_at_seam[patch]) {
        if (own % 2 == 0) continue;
        const auto [length, faces] = seams[s];
        (faces % 2 == 0 ? opened : faces == own ? free_rim : branching_rim) += length;
      }
      const double area = patches.areas[patch];
      // No flat patch has less rim than a disc, for which rim^2 = 4 pi area.
      const bool is_sheet = free_rim * free_rim > 2 * PI * area;
      const bool is_attached = branching_rim > 0 && (free_rim == 0 || is_sheet);
      // A large sheet may be a piece that has come off, if the main part has a hole to match.
      const bool is_spare = free_rim > 2 * main_rim && area < 0.25 * patches.areas[order.back()];
      const bool is_scrap = is_sheet && has_main_part && (area < scrap_allowance || is_spare);
      if (free_rim + branching_rim <= opened || !(is_attached || is_scrap)) continue;
      if (!is_attached) scrap_allowance -= area;
      stray[patch] = true;
      for (const auto &[s, own] : faces_at_seam[patch]) seams[s].faces -= own;
    }
    return drop_faces(mesh, [&](std::size_t f) {
      return stray[patches.of_face[f]];
    });
  }

  /// An even number of rim edges meets at each vertex, so a walk along them ends only in loops.
  std::size_t span_holes(Triangles &mesh)
  {
    auto rims = rims_of(mesh);
    std::size_t holes = 0;
    std::vector<bool> on_path(mesh.vertices.size(), false);
    for (const auto &start : rims) {
      std::vector<std::uint32_t> path{start.first};
      on_path[start.first] = true;
      while (!rims[path.back()].empty()) {
        auto &onward = rims[path.back()];
        const std::uint32_t next = onward.back();
        onward.pop_back();
        rims[next].erase(std::find(rims[next].begin(), rims[next].end(), path.back()));
        if (on_path[next]) {
          const auto first = std::find(path.rbegin(), path.rend(), next).base() - 1;
          mesh.span({first, path.end()});
          ++holes;
          for (; path.back() != next; path.pop_back()) on_path[path.back()] = false;
        } else {
          path.push_back(next);
          on_path[next] = true;
        }
      }
      on_path[start.first] = false;
    }
    return holes;
  }

  std::string counted(std::size_t count, const std::string &one, const std::string &many)
  {
    return std::to_string(count) + " " + (count == 1 ? one : many);
  }

}    // namespace

std::string as_percentage(double share)
{
  std::ostringstream text;
  text.precision(share < 0.995 ? 2 : 3);
  text << 100 * share << " %";
  return text.str();
}

std::string Repairs::description() const
{
  std::string text;
  if (stitched_vertices) text += ", stitched " + counted(stitched_vertices, "vertex", "vertices");
  if (dropped_faces) text += ", dropped " + counted(dropped_faces, "stray face", "stray faces");
  if (holes)
    text += ", closed " + counted(holes, "hole", "holes") + " (" + as_percentage(patched_share) +
        " of the area)";
  if (turned_faces) text += ", turned " + counted(turned_faces, "face", "faces");
  return text.empty() ? text : text.substr(2);
}

Triangles welded(const Surface &surface)
{
  std::vector<bool> used(surface.vertices.size(), false);
  for (const auto &face : surface.faces)
    for (const auto index : face) used[index] = true;
  std::vector<std::pair<Vec3, std::uint32_t>> sorted;
  for (std::uint32_t v = 0; v < used.size(); ++v)
    if (used[v]) sorted.emplace_back(surface.vertices[v], v);
  std::sort(sorted.begin(), sorted.end());

  Triangles mesh;
  std::vector<std::uint32_t> number(used.size()), loop;
  for (const auto &[vertex, v] : sorted) {
    if (mesh.vertices.empty() || mesh.vertices.back() != vertex) mesh.vertices.push_back(vertex);
    number[v] = mesh.vertices.size() - 1;
  }
  mesh.faces.reserve(surface.faces.size());
  for (const auto &face : surface.faces) {
    loop.clear();
    for (const auto index : face) loop.push_back(number[index]);
    mesh.span(loop);
  }
  drop_collapsed_faces(mesh);
  return mesh;
}

std::size_t stitch_cracks(Triangles &mesh)
{
  std::vector<std::uint32_t> rim, target(mesh.vertices.size());
  std::vector<Box> boxes;
  for (const auto &[vertex, others] : rims_of(mesh)) {
    rim.push_back(vertex);
    boxes.push_back({mesh.vertices[vertex], mesh.vertices[vertex]});
  }
  std::iota(target.begin(), target.end(), 0);
  const BoxTree tree(boxes);
  std::size_t stitched = 0;
  for (const std::uint32_t vertex : rim) {
    if (target[vertex] != vertex) continue;
    tree.around(mesh.vertices[vertex], CRACK_WIDTH * CRACK_WIDTH, [&](std::uint32_t r) {
      const std::uint32_t other = rim[r];
      if (other <= vertex || target[other] != other ||
          norm(mesh.vertices[other] - mesh.vertices[vertex]) > CRACK_WIDTH)
        return;
      target[other] = vertex;
      ++stitched;
    });
  }
  for (Triangle &face : mesh.faces)
    for (std::uint32_t &corner : face) corner = target[corner];
  drop_collapsed_faces(mesh);
  return stitched;
}

std::size_t close_up(Triangles &mesh, Repairs &repairs)
{
  repairs.stitched_vertices = stitch_cracks(mesh);
  const std::size_t with_repeats = mesh.faces.size();
  repairs.dropped_faces = with_repeats - mesh.merge_repeated_faces().size();
  repairs.dropped_faces += drop_stray_patches(mesh);
  const std::size_t kept = mesh.faces.size();
  const double given = mesh.area();
  repairs.holes = span_holes(mesh);
  if (repairs.holes && given > 0) repairs.patched_share = 1 - given / mesh.area();
  return kept;
}

}    // namespace peridem::mesh
