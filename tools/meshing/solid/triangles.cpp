// SPDX-License-Identifier: GPL-2.0-only
#include "solid/triangles.h"

#include <map>
#include <numeric>

namespace peridem::mesh {
namespace {

  // The search for the least area is cubic in the length of the loop.
  constexpr std::size_t LONGEST_LOOP = 300;

  /// Where a long loop is narrowest, among the chords that leave a quarter or more on each side.
  std::pair<std::size_t, std::size_t> waist(const std::vector<Vec3> &vertices,
                                            const std::vector<std::uint32_t> &loop)
  {
    const std::size_t n = loop.size(), step = n / LONGEST_LOOP;
    std::pair<std::size_t, std::size_t> best{0, n / 2};
    double shortest = INF;
    for (std::size_t i = 0; i < n; i += step)
      for (std::size_t j = i + n / 4; j < std::min(n, i + 3 * n / 4); j += step)
        if (const double chord = norm(vertices[loop[i]] - vertices[loop[j]]); chord < shortest) {
          shortest = chord;
          best = {i, j};
        }
    return best;
  }

}    // namespace

double Triangles::area() const
{
  double sum = 0;
  for (const Triangle &face : faces) sum += area(face);
  return sum;
}

std::vector<int> Triangles::merge_repeated_faces()
{
  std::map<Triangle, std::size_t> numbers;
  std::vector<int> copies;
  for (Triangle face : faces) {
    Triangle corners_in_order = face;
    std::sort(corners_in_order.begin(), corners_in_order.end());
    const auto [entry, is_new] = numbers.emplace(corners_in_order, copies.size());
    if (is_new) {
      faces[copies.size()] = face;
      copies.push_back(0);
    }
    ++copies[entry->second];
  }
  faces.resize(copies.size());
  return copies;
}

void Triangles::span(const std::vector<std::uint32_t> &loop)
{
  const std::size_t n = loop.size();
  if (n == 3) faces.push_back({loop[0], loop[1], loop[2]});
  if (n <= 3) return;
  if (n > LONGEST_LOOP) {
    const auto [i, j] = waist(vertices, loop);
    span({loop.begin() + i, loop.begin() + j + 1});
    std::vector<std::uint32_t> rest(loop.begin() + j, loop.end());
    rest.insert(rest.end(), loop.begin(), loop.begin() + i + 1);
    span(rest);
    return;
  }

  // cost(i, j) = min over k of cost(i, k) + cost(k, j) + area(i, k, j). A trace of the chord's
  // square settles the ties of a flat loop in favour of short edges.
  std::vector<double> cost(n * n, 0);
  std::vector<std::size_t> apex(n * n, 0);
  for (std::size_t width = 2; width < n; ++width)
    for (std::size_t i = 0, j = width; j < n; ++i, ++j) {
      double least = INF;
      for (std::size_t k = i + 1; k < j; ++k) {
        const double sum = cost[i * n + k] + cost[k * n + j] + area({loop[i], loop[k], loop[j]});
        if (sum < least) apex[i * n + j] = k;
        least = std::min(least, sum);
      }
      const Vec3 chord = vertices[loop[i]] - vertices[loop[j]];
      cost[i * n + j] = least + 1e-9 * dot(chord, chord);
    }
  for (std::vector<std::pair<std::size_t, std::size_t>> chords{{0, n - 1}}; !chords.empty();) {
    const auto [i, j] = chords.back();
    chords.pop_back();
    if (j - i < 2) continue;
    const std::size_t k = apex[i * n + j];
    faces.push_back({loop[i], loop[k], loop[j]});
    chords.insert(chords.end(), {{i, k}, {k, j}});
  }
}

Edges::Edges(const Triangles &mesh) : sides(3 * mesh.faces.size())
{
  // A counting sort by the lower vertex leaves only short runs to sort by the higher.
  std::vector<std::size_t> next(mesh.vertices.size() + 1, 0);
  for (const Triangle &face : mesh.faces)
    for (int c = 0; c < 3; ++c) ++next[std::min(face[c], face[(c + 1) % 3]) + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  for (std::uint32_t f = 0; f < mesh.faces.size(); ++f)
    for (int c = 0; c < 3; ++c) {
      const std::uint32_t a = mesh.faces[f][c], b = mesh.faces[f][(c + 1) % 3];
      sides[next[std::min(a, b)]++] = {std::min(a, b), std::max(a, b), f, a < b};
    }
  for (std::size_t v = 0; v < mesh.vertices.size(); ++v)
    std::sort(sides.begin() + (v ? next[v - 1] : 0), sides.begin() + next[v],
              [](const Side &a, const Side &b) {
                return a.high < b.high;
              });
}

bool Edges::manifold() const
{
  bool paired = true;
  for_each([&paired](const Side *, std::size_t count) {
    paired = paired && count == 2;
  });
  return paired;
}

Patches::Patches(const Triangles &mesh, const Edges &edges) :
    of_face(mesh.faces.size(), UINT32_MAX), reversed(mesh.faces.size(), false)
{
  struct Neighbours {
    std::array<std::pair<std::uint32_t, bool>, 3> faces;    // and whether they disagree
    int count = 0;
  };
  std::vector<Neighbours> neighbours(mesh.faces.size());
  edges.for_each([&neighbours](const Edges::Side *sides, std::size_t count) {
    for (int s = 0; count == 2 && s < 2; ++s) {
      Neighbours &own = neighbours[sides[s].face];
      own.faces[own.count++] = {sides[1 - s].face, sides[0].rising == sides[1].rising};
    }
  });

  std::vector<std::uint32_t> queue;
  for (std::uint32_t seed = 0; seed < mesh.faces.size(); ++seed) {
    if (of_face[seed] != UINT32_MAX) continue;
    of_face[seed] = areas.size();
    areas.push_back(0);
    queue.assign(1, seed);
    for (std::size_t q = 0; q < queue.size(); ++q) {
      const std::uint32_t face = queue[q];
      areas.back() += mesh.area(mesh.faces[face]);
      for (int n = 0; n < neighbours[face].count; ++n) {
        const auto [other, disagrees] = neighbours[face].faces[n];
        if (of_face[other] != UINT32_MAX) continue;
        of_face[other] = of_face[seed];
        reversed[other] = reversed[face] != disagrees;
        queue.push_back(other);
      }
    }
  }
}

}    // namespace peridem::mesh
