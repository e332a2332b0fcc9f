// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "geometry.h"

#include <cstdint>
#include <filesystem>
#include <string>

namespace peridem::mesh {

enum class Cell { POINT, LINE, TRIANGLE, QUADRANGLE, TETRAHEDRON, PYRAMID, PRISM, HEXAHEDRON };

inline int corner_count(Cell cell)
{
  return std::array{1, 2, 3, 4, 4, 5, 6, 8}[static_cast<int>(cell)];
}

struct Element {
  Cell cell;
  std::array<std::uint32_t, 8> corners;    ///< indices of vertices, in Gmsh's order
};

struct ElementMesh {
  std::vector<Vec3> vertices;
  std::vector<Element> faces, solids;
  std::vector<Element> glue;    ///< cohesive elements, whose two halves lie on other elements

  /// Points and lines are left out.
  void add(const Element &element)
  {
    if (element.cell >= Cell::TRIANGLE)
      (element.cell >= Cell::TETRAHEDRON ? solids : faces).push_back(element);
  }

  /// Welds what a thin cohesive element joins, and makes a thick one an ordinary element. Returns the
  /// number of both.
  std::size_t apply_glue();
  /// The vertices come in pieces of these sizes. It welds those of different pieces that coincide.
  void join_pieces(const std::vector<std::size_t> &sizes);
};

/// A Gmsh file of version 2 or 4.1, text or binary. Throws with the cause, and the line in text.
/// The Gmsh library is not used, because it runs a file that is not a mesh as a script.
ElementMesh parse_msh(std::string bytes);

/// An Abaqus input file with those that it includes, and with its parts where its instances put
/// them. Throws with the cause and the line.
ElementMesh read_inp(const std::filesystem::path &path);

}    // namespace peridem::mesh
