// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <vector>

namespace peridem::mesh {

constexpr double PI = 3.14159265358979323846;
constexpr double INF = std::numeric_limits<double>::infinity();

struct Vec3 : std::array<double, 3> {
  Vec3(double x = 0, double y = 0, double z = 0) : std::array<double, 3>{x, y, z} {}
};

inline Vec3 operator+(const Vec3 &a, const Vec3 &b)
{
  return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}
inline Vec3 operator-(const Vec3 &a, const Vec3 &b)
{
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}
inline Vec3 operator*(double s, const Vec3 &a)
{
  return {s * a[0], s * a[1], s * a[2]};
}
inline double dot(const Vec3 &a, const Vec3 &b)
{
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}
inline double norm(const Vec3 &a)
{
  return std::sqrt(dot(a, a));
}

inline Vec3 cross(const Vec3 &a, const Vec3 &b)
{
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

inline void magnify(std::vector<Vec3> &points, double scale)
{
  for (Vec3 &point : points) point = scale * point;
}

inline double sphere_volume(double radius)
{
  return 4 * PI / 3 * radius * radius * radius;
}
inline double sphere_diameter(double volume)
{
  return std::cbrt(6 * volume / PI);
}

/// The unit quaternion (w, v); the identity by default.
struct Rotation {
  double w = 1;
  Vec3 v;

  Vec3 operator()(const Vec3 &p) const { return p + 2 * cross(v, cross(v, p) + w * p); }
  Rotation inverse() const { return {w, -1 * v}; }
  Rotation normalised() const
  {
    const double scale = 1 / std::sqrt(w * w + dot(v, v));
    return {scale * w, scale * v};
  }

  /// About the vector, by its length in radians.
  static Rotation about(const Vec3 &turn)
  {
    const double angle = norm(turn);
    if (angle == 0) return {};
    return {std::cos(angle / 2), std::sin(angle / 2) / angle * turn};
  }
};

/// First b, then a.
inline Rotation operator*(const Rotation &a, const Rotation &b)
{
  return {a.w * b.w - dot(a.v, b.v), a.w * b.v + b.w * a.v + cross(a.v, b.v)};
}

/// An axis-aligned box; empty by default.
struct Box {
  Vec3 lo{INF, INF, INF};
  Vec3 hi{-INF, -INF, -INF};

  void include(const std::vector<Vec3> &points);
  Vec3 size() const { return hi - lo; }
  Vec3 centre() const { return 0.5 * (lo + hi); }
  double volume() const { return size()[0] * size()[1] * size()[2]; }
  double longest_side() const { return std::max({size()[0], size()[1], size()[2]}); }
  Box grown(double margin) const
  {
    return {lo - margin * Vec3(1, 1, 1), hi + margin * Vec3(1, 1, 1)};
  }
};

inline void enlarge(Box &box, const Box &other)
{
  for (int d = 0; d < 3; ++d) {
    box.lo[d] = std::min(box.lo[d], other.lo[d]);
    box.hi[d] = std::max(box.hi[d], other.hi[d]);
  }
}

inline void Box::include(const std::vector<Vec3> &points)
{
  for (const Vec3 &p : points) enlarge(*this, {p, p});
}

/// Whether the boxes overlap or touch.
inline bool meet(const Box &a, const Box &b)
{
  for (int d = 0; d < 3; ++d)
    if (a.lo[d] > b.hi[d] || b.lo[d] > a.hi[d]) return false;
  return true;
}

inline Box bounds_of(const std::vector<Vec3> &points)
{
  Box box;
  box.include(points);
  return box;
}

}    // namespace peridem::mesh
