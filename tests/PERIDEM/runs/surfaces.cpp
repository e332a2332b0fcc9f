// SPDX-License-Identifier: GPL-2.0-only

#include "surfaces.h"

#include <cstring>

Triangles operator+(Triangles a, const Triangles &b)
{
  a.insert(a.end(), b.begin(), b.end());
  return a;
}

Triangles sheet(const V3 &corner, const V3 &u, const V3 &v, int n)
{
  const auto at = [&](double i, double j) {
    return corner + i / n * u + j / n * v;
  };
  Triangles all;
  for (int i = 0; i < n; ++i)
    for (int j = 0; j < n; ++j)
      all.insert(
          all.end(),
          {at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j), at(i + 1, j + 1), at(i, j + 1)});
  return all;
}

Triangles cuboid(const V3 &lo, const V3 &hi, int n)
{
  const V3 edges[3] = {{hi[0] - lo[0], 0, 0}, {0, hi[1] - lo[1], 0}, {0, 0, hi[2] - lo[2]}};
  Triangles all;
  for (int k = 0; k < 3; ++k) {
    const V3 &u = edges[(k + 1) % 3], &v = edges[(k + 2) % 3];
    all = all + sheet(lo, v, u, n) + sheet(lo + edges[k], u, v, n);
  }
  return all;
}

Triangles tube(double radius, double length, int sides)
{
  const auto at = [&](int k) {
    return rotate({0, -length / 2, radius}, {0, 1, 0}, 2 * M_PI * k / sides);
  };
  Triangles all;
  for (int k = 0; k < sides; ++k) all = all + sheet(at(k), at(k + 1) - at(k), {0, length, 0});
  return all;
}

std::string text_stl(const Triangles &triangles)
{
  std::string text = "solid vertex test\n";
  for (std::size_t k = 0; k < triangles.size(); k += 3)
    text += words("facet normal 0 0 0\nouter loop\nvertex", triangles[k], "\nvertex",
                  triangles[k + 1], "\nvertex", triangles[k + 2], "\nendloop\nendfacet\n");
  return text + "endsolid vertex test\n";
}

std::string binary_stl(const Triangles &triangles)
{
  const std::uint32_t count = triangles.size() / 3;
  std::string bytes = "solid, though binary";
  bytes.resize(84 + 50 * count);
  std::memcpy(&bytes[80], &count, 4);
  for (std::size_t k = 0; k < triangles.size(); ++k)
    for (int axis = 0; axis < 3; ++axis) {
      const float number = triangles[k][axis];
      std::memcpy(&bytes[96 + 50 * (k / 3) + 12 * (k % 3) + 4 * axis], &number, 4);
    }
  return bytes;
}

std::string mesh_of(const Triangles &triangles, MPI_Comm ranks, const std::string &name)
{
  return words("mesh", write_file(name, text_stl(triangles), ranks));
}
