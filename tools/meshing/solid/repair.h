// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "solid/surface.h"
#include "solid/triangles.h"

#include <string>

namespace peridem::mesh {

/// What it took to close a surface.
struct Repairs {
  std::size_t stitched_vertices = 0, dropped_faces = 0, holes = 0, turned_faces = 0;
  double patched_share = 0;    ///< of the closed surface's area
  std::size_t patches = 0;     ///< of the closed surface; several may be several bodies

  /// Such as "closed 2 holes (1.5 % of the area), turned 7 faces"; empty if nothing was done.
  std::string description() const;
};

/// The polygons as triangles, with equal vertices merged and collapsed faces left out.
Triangles welded(const Surface &surface);

/// Joins the rims' vertices that only rounding parts, in a mesh about one unit long. Returns how many.
std::size_t stitch_cracks(Triangles &mesh);

/// Makes an even number of faces meet at every edge: stitches cracks, drops repeated faces, fins,
/// inner walls and loose scraps, and spans the holes. The mesh is about one unit long.
/// Returns the number of faces that come before the new ones.
std::size_t close_up(Triangles &mesh, Repairs &repairs);

/// Such as "1.5 %".
std::string as_percentage(double share);

}    // namespace peridem::mesh
