// SPDX-License-Identifier: GPL-2.0-only
#include "solid/surface_solid.h"

#include "solid/enclosure.h"

#include <numeric>
#include <stdexcept>

namespace peridem::mesh {
namespace {

  constexpr const char *FLAT = "the surface is flat: it encloses no volume";
  // Of the cube on the longest side; below it, rounding to single precision can explain the volume.
  constexpr double FLAT_VOLUME = 1e-7;
  // Of the area: more than the folds that scans have, and too little to move the volume by 1 %.
  constexpr double MAX_CROSSED_SHARE = 0.01;

  std::vector<Vec3> used_vertices(const Surface &surface)
  {
    if (surface.faces.empty())
      throw std::runtime_error(
          surface.vertices.empty()
              ? "it holds no surface"
              : "it holds points but no faces; it is truncated, or needs --format cloud");
    std::vector<bool> seen(surface.vertices.size(), false);
    std::vector<Vec3> used;
    for (const auto &face : surface.faces) {
      if (face.size() < 3) throw std::runtime_error("a face has fewer than three vertices");
      for (const auto index : face) {
        if (index < 0 || index >= static_cast<std::int64_t>(seen.size()))
          throw std::runtime_error("a face refers to a vertex that does not exist");
        if (!seen[index]) used.push_back(surface.vertices[index]);
        seen[index] = true;
      }
    }
    return used;
  }

  /// Centres a box, and scales it by a power of two, which rounds nothing, to about unit length.
  struct Frame {
    Vec3 centre;
    double to_unit, tolerance;

    explicit Frame(const Box &box) :
        centre(box.centre()), to_unit(std::ldexp(1.0, -std::ilogb(box.longest_side()))),
        // Far from the origin, a point meant to be in a face is off it by its own rounding.
        tolerance(1e-11 + 4 * std::numeric_limits<double>::epsilon() * norm(centre) * to_unit)
    {
    }
    Vec3 operator()(const Vec3 &point) const { return to_unit * (point - centre); }
  };

  /// For each patch, the areas seen to face out of the solid and into it. The direction of a file's
  /// faces is unreliable, so points spread evenly over the area are tried on both sides.
  std::vector<std::array<double, 2>> facing_areas(const Enclosure &enclosure,
                                                  const Patches &patches, double offset)
  {
    constexpr double TRIALS = 256, TRIALS_A_PATCH = 8;
    const Triangles &mesh = enclosure.triangles();
    const double total = std::accumulate(patches.areas.begin(), patches.areas.end(), 0.0);
    std::vector<std::array<double, 2>> facing(patches.areas.size(), {0, 0});
    std::vector<double> due(patches.areas.size(), 0.5);
    double u = 0, v = 0;
    for (std::size_t f = 0; f < mesh.faces.size(); ++f) {
      const std::uint32_t patch = patches.of_face[f];
      const Vec3 normal = mesh.area_vector(mesh.faces[f]);
      const double area = norm(normal);
      const double share = std::min(total / TRIALS, patches.areas[patch] / TRIALS_A_PATCH);
      if (!std::isnormal(area)) continue;
      for (due[patch] += area / share; due[patch] >= 1; --due[patch]) {
        // Steps of 1/p and 1/p^2, where p^3 = p + 1, fill a square evenly.
        u = std::fmod(u + 0.7548776662466927, 1);
        v = std::fmod(v + 0.5698402909980532, 1);
        const auto [a, b, c] = mesh.corners(mesh.faces[f]);
        const Vec3 p = u + v < 1 ? a + u * (b - a) + v * (c - a)
                                 : a + (1 - u) * (b - a) + (1 - v) * (c - a);
        const Vec3 step = (patches.reversed[f] ? -offset : offset) / area * normal;
        if (const bool ahead = enclosure.contains(p + step); ahead != enclosure.contains(p - step))
          facing[patch][ahead] += share;
      }
    }
    return facing;
  }

  /// By the divergence theorem. Counts the faces that point against most of their patch.
  double enclosed_volume(const Enclosure &enclosure, const Patches &patches, double offset,
                         std::size_t given_faces, Repairs &repairs)
  {
    const Triangles &mesh = enclosure.triangles();
    const auto facing = facing_areas(enclosure, patches, offset);
    std::vector<std::array<std::size_t, 2>> directions(facing.size(), {0, 0});
    double volume = 0, crossed = 0, total = 0;
    for (std::size_t f = 0; f < mesh.faces.size(); ++f) {
      const auto [outwards, inwards] = facing[patches.of_face[f]];
      const auto [a, b, c] = mesh.corners(mesh.faces[f]);
      const int sign = (outwards > inwards) - (outwards < inwards);
      volume += (patches.reversed[f] ? -sign : sign) * dot(a, cross(b, c));
      if (f < given_faces) ++directions[patches.of_face[f]][patches.reversed[f]];
    }
    for (std::size_t patch = 0; patch < facing.size(); ++patch) {
      crossed += std::min(facing[patch][0], facing[patch][1]);
      total += patches.areas[patch];
      repairs.turned_faces += std::min(directions[patch][0], directions[patch][1]);
    }
    if (crossed > MAX_CROSSED_SHARE * total)
      throw std::runtime_error("parts of the surface cross each other; unite them first");
    return volume / 6;
  }

  class SurfaceSolid : public Solid {
   public:
    SurfaceSolid(Enclosure inside, const Frame &to_unit, const Box &extent, double volume) :
        enclosure(std::move(inside)), frame(to_unit), box(extent), enclosed(volume)
    {
    }

    double volume() const override { return enclosed; }
    Box bounds() const override { return box; }
    bool contains(const Vec3 &point) const override { return enclosure.contains(frame(point)); }

    bool holds_segment(const Vec3 &from, const Vec3 &to) const override
    {
      return enclosure.holds_segment(frame(from), frame(to));
    }

    double clearance(const Vec3 &point, double enough) const override
    {
      return enclosure.distance(frame(point), frame.to_unit * enough) / frame.to_unit;
    }

    std::vector<Vec3> points_inside(const Lattice &lattice) const override
    {
      std::vector<Vec3> inside;
      for (int k = 0; k < lattice.cells[2]; ++k)
        for (int j = 0; j < lattice.cells[1]; ++j) {
          const std::vector<double> crossings = enclosure.crossings(frame(lattice.point(0, j, k)));
          std::size_t passed = 0;
          for (int i = 0; i < lattice.cells[0] && passed < crossings.size(); ++i) {
            const Vec3 point = lattice.point(i, j, k);
            while (passed < crossings.size() && crossings[passed] <= frame(point)[0]) ++passed;
            if ((crossings.size() - passed) % 2 == 1) inside.push_back(point);
          }
        }
      return inside;
    }

   private:
    Enclosure enclosure;
    Frame frame;
    Box box;
    double enclosed;
  };

  /// Of the vertices that are left in faces.
  Box face_bounds(const Triangles &mesh, const std::vector<Vec3> &positions)
  {
    Box box;
    for (const Triangle &face : mesh.faces)
      for (const std::uint32_t v : face) enlarge(box, {positions[v], positions[v]});
    return box;
  }

}    // namespace

void require_depth(const std::vector<Vec3> &points, const std::string &flat_message)
{
  for (const Vec3 &point : points)
    if (!(norm(point) < 1e60))
      throw std::runtime_error("a coordinate is out of range or not a number");
  const double size = bounds_of(points).longest_side();
  if (!(size > 0)) throw std::runtime_error(flat_message);
  if (size < 1e-60) throw std::runtime_error("its size is out of range");

  // The farthest point from a point, then from their line, then from the plane of the three.
  std::vector<Vec3> axes;
  while (axes.size() < 3) {
    Vec3 farthest;
    for (const Vec3 &point : points) {
      Vec3 offset = point - points[0];
      for (const Vec3 &axis : axes) offset = offset - dot(offset, axis) * axis;
      if (dot(offset, offset) > dot(farthest, farthest)) farthest = offset;
    }
    if (norm(farthest) < 1e-5 * size) throw std::runtime_error(flat_message);
    axes.push_back(1 / norm(farthest) * farthest);
  }
}

void require_extent(const Surface &surface)
{
  require_depth(used_vertices(surface), FLAT);
}

std::shared_ptr<const Solid> solid_within(const Surface &surface, Repairs &repairs)
{
  require_extent(surface);
  Triangles mesh = welded(surface);
  const std::vector<Vec3> positions = mesh.vertices;
  const Frame frame(bounds_of(positions));
  for (Vec3 &vertex : mesh.vertices) vertex = frame(vertex);

  repairs = {};
  Edges edges(mesh);
  std::size_t given_faces = mesh.faces.size();
  if (!edges.manifold()) {
    given_faces = close_up(mesh, repairs);
    edges = Edges(mesh);
  }
  if (repairs.patched_share > MAX_PATCHED_SHARE)
    throw std::runtime_error("the surface is open: holes make up " +
                             as_percentage(repairs.patched_share) + " of its area, and at most " +
                             as_percentage(MAX_PATCHED_SHARE) + " can be closed");

  const Patches patches(mesh, edges);
  repairs.patches = patches.areas.size();
  const Box box = face_bounds(mesh, positions);
  Enclosure enclosure(std::move(mesh), frame.tolerance);
  const double volume =
      enclosed_volume(enclosure, patches, 1e-9, given_faces, repairs) / std::pow(frame.to_unit, 3);
  if (!(volume > FLAT_VOLUME * std::pow(std::max(box.longest_side(), 0.0), 3)))
    throw std::runtime_error(FLAT);
  return std::make_shared<SurfaceSolid>(std::move(enclosure), frame, box, volume);
}

std::shared_ptr<const Solid> solid_within(const Surface &surface)
{
  Repairs repairs;
  return solid_within(surface, repairs);
}

}    // namespace peridem::mesh
