// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "solid/solid.h"

namespace peridem::mesh {

/// An exact sphere about the origin.
class Sphere : public Solid {
 public:
  explicit Sphere(double r) : radius(r) {}

  double volume() const override { return sphere_volume(radius); }
  Box bounds() const override { return Box{Vec3(), Vec3()}.grown(radius); }

  bool contains(const Vec3 &p) const override { return norm(p) < radius; }
  bool holds_segment(const Vec3 &, const Vec3 &) const override { return true; }

 private:
  double radius;
};

}    // namespace peridem::mesh
