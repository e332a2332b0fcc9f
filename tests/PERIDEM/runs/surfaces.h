// SPDX-License-Identifier: GPL-2.0-only

// Surfaces of triangles, as STL files.

#pragma once

#include "samples.h"

/// Three corners for each triangle.
using Triangles = std::vector<V3>;

Triangles operator+(Triangles a, const Triangles &b);
/// The parallelogram from a corner along two edges, in n by n cells. It faces along u x v.
Triangles sheet(const V3 &corner, const V3 &u, const V3 &v, int n = 1);
/// Facing outwards.
Triangles cuboid(const V3 &lo, const V3 &hi, int n = 1);
/// The mantle of a regular prism around the y axis, with its corners at that radius.
Triangles tube(double radius, double length, int sides);

std::string text_stl(const Triangles &triangles);
std::string binary_stl(const Triangles &triangles);
/// The words `mesh FILE`, for a new text file.
std::string mesh_of(const Triangles &triangles, MPI_Comm ranks = MPI_COMM_WORLD,
                    const std::string &name = "wall.stl");
