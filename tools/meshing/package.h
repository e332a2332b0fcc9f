// SPDX-License-Identifier: GPL-2.0-only
// The LAMMPS package has to stand alone, so what both programs need is in src/PERIDEM, and the mesher
// includes it from there. The package has a vector type of its own.
#pragma once

#include "geometry.h"
#include "peridem_util_disjoint_sets.h"
#include "peridem_util_math.h"

namespace peridem::mesh {

namespace package = LAMMPS_NS::PeriDEM;
using package::DisjointSets;

inline package::Vec3 to_package(const Vec3 &p)
{
  return {p[0], p[1], p[2]};
}

inline Vec3 from_package(const package::Vec3 &p)
{
  return {p.x, p.y, p.z};
}

}    // namespace peridem::mesh
