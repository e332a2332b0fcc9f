// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_wall_drawing.h"

#include "peridem_wall_mesh.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

/// The points x with normal . x of at least `offset`.
struct Side {
  Vec3 normal;
  double offset;
  int wall;    ///< -1 for the box's
};

using Polygon = std::vector<Vec3>;

Polygon within(const Side &side, const Polygon &whole, double slack)
{
  Polygon part;
  for (std::size_t k = 0; k < whole.size(); ++k) {
    const Vec3 &a = whole[k], &b = whole[(k + 1) % whole.size()];
    const double from = dot(side.normal, a) - side.offset, to = dot(side.normal, b) - side.offset;
    if (from >= -slack) part.push_back(a);
    if ((from >= -slack) != (to >= -slack))
      part.push_back(a + smaller(1, larger(0, from / (from - to))) * (b - a));
  }
  return part;
}

Polygon face_of(const Side &side, const std::vector<Side> &all, const Bounds &box)
{
  const double size = norm(box.hi - box.lo);
  const Vec3 middle = 0.5 * (box.lo + box.hi), &n = side.normal;
  const Vec3 foot = middle + (side.offset - dot(n, middle)) * n;
  const Vec3 u = size * unit(cross(n, std::fabs(n.x) < 0.5 ? Vec3{1, 0, 0} : Vec3{0, 1, 0})),
             v = cross(n, u);
  Polygon face{foot + u, foot + v, foot - u, foot - v};
  for (const Side &other : all) face = within(other, face, 1e-9 * size);
  return face;
}

// A cylinder is drawn as a prism.
std::vector<Side> sides_of(const std::vector<Wall> &walls, const Bounds &box)
{
  constexpr int SIDES_OF_A_PRISM = 72;
  std::vector<Side> sides;
  for (const Vec3 &axis : {Vec3{1, 0, 0}, Vec3{0, 1, 0}, Vec3{0, 0, 1}}) {
    sides.push_back({axis, dot(axis, box.lo), -1});
    sides.push_back({-1 * axis, -dot(axis, box.hi), -1});
  }
  for (int w = 0; w < int(walls.size()); ++w) {
    const WallPose pose = walls[w].pose();
    if (!pose.round && !pose.meshed()) sides.push_back({pose.normal, pose.offset, w});
    for (int k = 0; pose.round && k < SIDES_OF_A_PRISM; ++k) {
      const double angle = 2 * PI * k / SIDES_OF_A_PRISM;
      const Vec3 inward{std::cos(angle), std::sin(angle), 0};
      sides.push_back({inward, dot(inward, pose.centre) + pose.offset, w});
    }
  }
  return sides;
}

/// Returns the number of the first.
int add_points(const Polygon &points, Vtk::Surface &surface)
{
  const int first = surface.points.size() / 3;
  for (const Vec3 &p : points) surface.points.insert(surface.points.end(), {p.x, p.y, p.z});
  return first;
}

}    // namespace

void PeriDEM::draw_walls(const std::vector<Wall> &walls, const Bounds &box, Vtk::Surface &surface)
{
  const std::vector<Side> sides = sides_of(walls, box);
  for (int w = 0; w < int(walls.size()); ++w) {
    if (const Mesh *mesh = walls[w].mesh.get()) {
      const WallPose pose = walls[w].pose();
      Polygon points = mesh->points;
      for (Vec3 &p : points) p = pose.from_mesh(p);
      const int first = add_points(points, surface);
      for (int point : mesh->triangles) surface.triangles.push_back(first + point);
    }
    for (const Side &side : sides) {
      if (side.wall != w) continue;
      const Polygon face = face_of(side, sides, box);
      const int first = add_points(face, surface);
      for (int k = 2; k < int(face.size()); ++k)
        surface.triangles.insert(surface.triangles.end(), {first, first + k - 1, first + k});
    }
    ++surface.walls;
    while (3 * surface.labels.size() < 2 * surface.triangles.size())
      surface.labels.insert(surface.labels.end(),
                            {double(surface.walls), walls[w].mesh ? 1.0 : 0.0});
  }
}
