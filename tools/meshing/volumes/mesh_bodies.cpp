// SPDX-License-Identifier: GPL-2.0-only
#include "package.h"
#include "solid/surface_solid.h"
#include "sources/bodies.h"
#include "volumes/element_mesh.h"
#include "volumes/polygon_solid.h"
#include "volumes/readers.h"

#include <map>
#include <ostream>
#include <stdexcept>

namespace peridem::mesh {
namespace {

  /// The vertices of an element's face, or in 2D its edge; NONE fills the rest.
  using Side = std::array<std::uint32_t, 4>;
  constexpr std::uint32_t NONE = std::numeric_limits<std::uint32_t>::max();

  /// By corner, all turning the same way seen from outside.
  const std::vector<std::vector<int>> &sides_of(Cell cell)
  {
    static const std::map<Cell, std::vector<std::vector<int>>> sides = {
        {Cell::TRIANGLE, {{0, 1}, {1, 2}, {2, 0}}},
        {Cell::QUADRANGLE, {{0, 1}, {1, 2}, {2, 3}, {3, 0}}},
        {Cell::TETRAHEDRON, {{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {1, 2, 3}}},
        {Cell::PYRAMID, {{0, 3, 2, 1}, {0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}}},
        {Cell::PRISM, {{0, 2, 1}, {3, 4, 5}, {0, 1, 4, 3}, {1, 2, 5, 4}, {2, 0, 3, 5}}},
        {Cell::HEXAHEDRON,
         {{0, 3, 2, 1}, {4, 5, 6, 7}, {0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}}}};
    return sides.at(cell);
  }

  template <class Array> Array sorted(Array values)
  {
    std::sort(values.begin(), values.end());
    return values;
  }

  /// An area in 2D. Four triangles about its centre bound the same volume as a warped quadrangle.
  double volume_of(const Element &element, const std::vector<Vec3> &vertices)
  {
    double volume = 0;
    for (const auto &side : sides_of(element.cell)) {
      const auto corner = [&](std::size_t n) {
        return vertices[element.corners[side[n % side.size()]]] - vertices[element.corners[0]];
      };
      if (side.size() == 2) {
        volume += cross(corner(0), corner(1))[2] / 2;
        continue;
      }
      Vec3 centre;
      for (std::size_t n = 0; n < side.size(); ++n) centre = centre + 1.0 / side.size() * corner(n);
      for (std::size_t n = 0; n < side.size(); ++n)
        volume += dot(centre, cross(corner(n), corner(n + 1))) / 6;
    }
    return std::abs(volume);
  }

  /// Version 2 lists an element again for each physical group that it is in.
  void drop_repeats(std::vector<Element> &elements)
  {
    std::vector<std::pair<std::array<std::uint32_t, 8>, std::size_t>> keys(elements.size());
    for (std::size_t n = 0; n < elements.size(); ++n) {
      keys[n] = {elements[n].corners, n};
      auto &key = keys[n].first;
      std::fill(key.begin() + corner_count(elements[n].cell), key.end(), NONE);
      key = sorted(key);
    }
    std::sort(keys.begin(), keys.end());
    std::vector<Element> kept;
    for (std::size_t n = 0; n < keys.size(); ++n)
      if (n == 0 || keys[n].first != keys[n - 1].first) kept.push_back(elements[keys[n].second]);
    elements = std::move(kept);
  }

  /// Elements that share vertices, with those vertices numbered anew.
  struct Body {
    std::vector<Vec3> vertices;
    std::vector<Element> elements;
  };

  std::vector<Body> bodies_of(const std::vector<Element> &elements,
                              const std::vector<Vec3> &vertices)
  {
    DisjointSets sets(vertices.size());
    std::vector<bool> used(vertices.size(), false);
    for (const Element &element : elements)
      for (int n = 0; n < corner_count(element.cell); ++n) {
        sets.join(element.corners[0], element.corners[n]);
        used[element.corners[n]] = true;
      }
    std::vector<Body> bodies;
    std::vector<std::uint32_t> body_of(vertices.size()), number(vertices.size());
    for (std::size_t v = 0; v < vertices.size(); ++v) {
      if (!used[v]) continue;
      body_of[v] = sets.root(v) == int(v) ? bodies.size() : body_of[sets.root(v)];
      if (body_of[v] == bodies.size()) bodies.emplace_back();
      number[v] = bodies[body_of[v]].vertices.size();
      bodies[body_of[v]].vertices.push_back(vertices[v]);
    }
    for (Element element : elements) {
      Body &body = bodies[body_of[element.corners[0]]];
      for (int n = 0; n < corner_count(element.cell); ++n)
        element.corners[n] = number[element.corners[n]];
      body.elements.push_back(element);
    }
    return bodies;
  }

  bool have_common_places(const std::vector<Body> &bodies)
  {
    std::map<std::array<double, 3>, const Body *> owners;
    for (const Body &body : bodies)
      for (const Vec3 &place : body.vertices)
        if (owners.insert({{place[0], place[1], place[2]}, &body}).first->second != &body)
          return true;
    return false;
  }

  /// The sides that only one element has.
  std::vector<Side> boundary_of(const Body &body)
  {
    std::vector<std::pair<Side, Side>> sides;    // sorted, and in order
    for (const Element &element : body.elements)
      for (const auto &corners : sides_of(element.cell)) {
        // A hexahedron may be collapsed into a wedge by repeating vertices.
        Side side{NONE, NONE, NONE, NONE};
        std::size_t count = 0;
        for (const int corner : corners)
          if (const auto v = element.corners[corner];
              std::find(side.begin(), side.end(), v) == side.end())
            side[count++] = v;
        if (count >= std::min<std::size_t>(3, corners.size()))
          sides.emplace_back(sorted(side), side);
      }
    std::sort(sides.begin(), sides.end());
    std::vector<Side> boundary;
    for (std::size_t first = 0, last = 0; first < sides.size(); first = last) {
      while (last < sides.size() && sides[last].first == sides[first].first) ++last;
      if (last - first > 2) throw std::runtime_error("elements overlap: three share one side");
      if (last - first == 1) boundary.push_back(sides[first].second);
    }
    if (boundary.empty()) throw std::runtime_error("the elements overlap: they have no boundary");
    return boundary;
  }

  Surface surface_of(const std::vector<Side> &sides, const std::vector<Vec3> &vertices)
  {
    Surface surface{vertices, {}};
    for (const Side &side : sides) {
      if (side[3] == NONE) {
        surface.faces.push_back({side[0], side[1], side[2]});
        continue;
      }
      const std::int64_t centre = surface.vertices.size();
      surface.vertices.push_back(
          0.25 * (vertices[side[0]] + vertices[side[1]] + vertices[side[2]] + vertices[side[3]]));
      for (int n = 0; n < 4; ++n) surface.faces.push_back({side[n], side[(n + 1) % 4], centre});
    }
    return surface;
  }

  /// Each element gives an equal share of its volume to each corner.
  Grain lumped(const Body &body)
  {
    Grain grain;
    grain.nodes = body.vertices;
    grain.volumes.assign(grain.nodes.size(), 0.0);
    for (const Element &element : body.elements) {
      const int corners = corner_count(element.cell);
      const double share = volume_of(element, body.vertices) / corners;
      for (int n = 0; n < corners; ++n) grain.volumes[element.corners[n]] += share;
    }
    for (const double volume : grain.volumes)
      if (!std::isnormal(volume))
        throw std::runtime_error("the elements at a node are flat, or their size is out of range");
    grain.source_volume = grain.volume();
    return grain;
  }

  Source body_source(const Body &body, bool planar)
  {
    const auto nodes = std::make_shared<const Grain>(lumped(body));
    const std::vector<Side> boundary = boundary_of(body);
    Source source;
    if (planar) {
      std::vector<PolygonSolid::Edge> edges(boundary.size());
      for (std::size_t n = 0; n < edges.size(); ++n)
        edges[n] = {body.vertices[boundary[n][0]], body.vertices[boundary[n][1]]};
      source = fixed_source(std::make_shared<PolygonSolid>(edges, nodes->source_volume));
    } else {
      source = fixed_source(solid_within(surface_of(boundary, body.vertices)));
    }
    if (!(std::abs(source.volume / nodes->source_volume - 1) < 0.01))
      throw std::runtime_error("the elements' volume is not that within their boundary; they "
                               "overlap, or are tangled");
    source.own_nodes = nodes;
    return source;
  }

  /// Sets z to 0 if it is that but for rounding.
  bool flatten(std::vector<Vec3> &vertices)
  {
    const Box box = bounds_of(vertices);
    if (std::max(box.hi[2], -box.lo[2]) > 1e-12 * box.longest_side()) return false;
    for (Vec3 &vertex : vertices) vertex[2] = 0;
    return true;
  }

}    // namespace

std::vector<Source> element_sources(ElementMesh mesh, const std::string &name,
                                    const SourceSettings &settings, std::ostream &notes)
{
  magnify(mesh.vertices, settings.scale);
  const std::size_t glued = mesh.apply_glue();
  const bool only_faces = mesh.solids.empty();
  std::vector<Element> &elements = only_faces ? mesh.faces : mesh.solids;
  if (elements.empty()) throw std::runtime_error("it has neither volume nor surface elements");
  drop_repeats(elements);

  if (only_faces && !flatten(mesh.vertices)) {
    std::vector<Side> faces;
    faces.reserve(elements.size());
    for (const auto &[cell, c] : elements)
      faces.push_back({c[0], c[1], c[2], cell == Cell::TRIANGLE ? NONE : c[3]});
    return surface_sources(surface_of(faces, mesh.vertices), name, settings.split, notes).sources;
  }
  if (only_faces) notes << "note: " << name << " lies in the plane z = 0, so it is 2D\n";

  const std::vector<Body> bodies = bodies_of(elements, mesh.vertices);
  std::vector<Source> sources;
  for (const Body &body : bodies) {
    sources.push_back(body_source(body, only_faces));
    if (bodies.size() > 1) sources.back().name = name + " body " + std::to_string(sources.size());
  }
  if (glued > 0)
    notes << "note: " << name << ": its cohesive elements join what they glue, as ordinary solid\n";
  if (bodies.size() > 1 && have_common_places(bodies))
    notes << "note: " << name << ": some of its " << bodies.size() << " bodies have nodes at the "
          << "same place, and are separate grains; merge those nodes if they are one\n";
  return sources;
}

}    // namespace peridem::mesh
