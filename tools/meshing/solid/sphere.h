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

  std::vector<Vec3> points_inside(const Lattice &lattice) const override
  {
    std::vector<Vec3> inside;
    for (int k = 0; k < lattice.cells[2]; ++k)
      for (int j = 0; j < lattice.cells[1]; ++j)
        for (int i = 0; i < lattice.cells[0]; ++i)
          if (const Vec3 p = lattice.point(i, j, k); norm(p) < radius) inside.push_back(p);
    return inside;
  }

 private:
  double radius;
};

}    // namespace peridem::mesh
