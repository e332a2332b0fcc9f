// SPDX-License-Identifier: GPL-2.0-only
#include "volumes/element_mesh.h"

#include "package.h"

#include <map>

namespace peridem::mesh {
namespace {

  void weld(ElementMesh &mesh, DisjointSets &same)
  {
    for (auto *elements : {&mesh.faces, &mesh.solids})
      for (Element &element : *elements)
        for (int n = 0; n < corner_count(element.cell); ++n)
          element.corners[n] = same.root(element.corners[n]);
  }

}    // namespace

std::size_t ElementMesh::apply_glue()
{
  // A layer that is thinner than this share of its width would leave nodes nearly on one another.
  constexpr double THIN = 0.01;
  std::vector<bool> used(vertices.size(), false);
  for (const Element &element : solids.empty() ? faces : solids)
    for (int n = 0; n < corner_count(element.cell); ++n) used[element.corners[n]] = true;

  DisjointSets same(vertices.size());
  std::size_t applied = 0;
  for (const Element &layer : glue) {
    const auto &corners = layer.corners;
    const int half = corner_count(layer.cell) / 2;
    if (!std::all_of(corners.begin(), corners.begin() + 2 * half, [&used](std::uint32_t vertex) {
          return used[vertex];
        }))
      continue;
    const auto opposite = [&](int n) {
      return corners[layer.cell == Cell::QUADRANGLE ? 3 - n : half + n];
    };
    double thickness = 0;
    for (int n = 0; n < half; ++n)
      thickness = std::max(thickness, norm(vertices[corners[n]] - vertices[opposite(n)]));
    if (thickness > THIN * norm(vertices[corners[1]] - vertices[corners[0]]))
      add(layer);
    else
      for (int n = 0; n < half; ++n) same.join(corners[n], opposite(n));
    ++applied;
  }
  weld(*this, same);
  glue.clear();
  return applied;
}

void ElementMesh::join_pieces(const std::vector<std::size_t> &sizes)
{
  DisjointSets same(vertices.size());
  std::map<std::array<double, 3>, std::size_t> first_at;
  std::size_t begin = 0;
  for (const std::size_t size : sizes) {
    const std::size_t end = std::min(begin + size, vertices.size());
    for (std::size_t v = begin; v < end; ++v) {
      const Vec3 &place = vertices[v];
      const std::size_t first = first_at.insert({{place[0], place[1], place[2]}, v}).first->second;
      if (first < begin) same.join(first, v);
    }
    begin = end;
  }
  weld(*this, same);
}

}    // namespace peridem::mesh
