// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "geometry.h"

#include <cstdint>
#include <vector>

namespace peridem::mesh {

using Triangle = std::array<std::uint32_t, 3>;

/// Triangles that share their vertices.
struct Triangles {
  std::vector<Vec3> vertices;
  std::vector<Triangle> faces;

  std::array<Vec3, 3> corners(const Triangle &face) const
  {
    return {vertices[face[0]], vertices[face[1]], vertices[face[2]]};
  }
  /// Along the normal, and as long as the area.
  Vec3 area_vector(const Triangle &face) const
  {
    const auto [a, b, c] = corners(face);
    return 0.5 * cross(b - a, c - a);
  }
  double area(const Triangle &face) const { return norm(area_vector(face)); }
  double area() const;

  /// Keeps the first of the faces that have the same corners. Returns how many there were of each.
  std::vector<int> merge_repeated_faces();

  /// Adds the triangles of least area that span a loop of vertices, which may be concave or skew.
  void span(const std::vector<std::uint32_t> &loop);
};

/// Which faces meet at each edge.
class Edges {
 public:
  struct Side {
    std::uint32_t low, high, face;
    bool rising;    ///< the face runs from `low` to `high`
  };

  explicit Edges(const Triangles &mesh);

  /// Calls visit(first side, number of sides) for each edge; its sides are consecutive.
  template <class Visit> void for_each(Visit visit) const
  {
    for (std::size_t first = 0, last = 0; first < sides.size(); first = last) {
      while (last < sides.size() && sides[last].low == sides[first].low &&
             sides[last].high == sides[first].high)
        ++last;
      visit(&sides[first], last - first);
    }
  }

  /// Whether just two faces meet at every edge.
  bool manifold() const;

 private:
  std::vector<Side> sides;
};

/// The sheets of faces that hang together by edges with just two faces.
struct Patches {
  std::vector<std::uint32_t> of_face;
  std::vector<bool> reversed;    ///< against the first face of its patch
  std::vector<double> areas;

  Patches(const Triangles &mesh, const Edges &edges);
};

}    // namespace peridem::mesh
