// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "nodes/grain.h"
#include "solid/solid.h"

namespace peridem::mesh {

/// In spacings: just past three, so that rounding drops no bond.
constexpr double USUAL_HORIZON = 3.015;

/// Drawn in further, a lattice would bring its next nodes within the usual horizon.
constexpr double LEAST_INSET_FACTOR = 0.96;

enum class Method { LATTICE, TETRAHEDRA };

struct MeshSettings {
  Method method = Method::LATTICE;
  double spacing = 0;
  double horizon = 0;      ///< the largest that the cuts must serve
  double thickness = 0;    ///< of a 2D sample
  double inset = 0;        ///< in spacings

  /// The solver's volume correction bonds nodes up to half a spacing beyond the horizon.
  double cut_range() const
  {
    return (horizon + 0.6 * spacing) / (inset > 0 ? LEAST_INSET_FACTOR : 1);
  }
};

/// Nodes, volumes and cuts for the solid magnified about the origin. Threads may call it at once.
Grain mesh_solid(const Solid &solid, const MeshSettings &settings, double magnification = 1);

/// Moves the nodes towards their centroid, by the factor that takes the inset off the radius of the sphere
/// or disc of their volume, which they keep.
void draw_in(Grain &grain, const MeshSettings &settings);

/// The pairs of nodes within `range` whose segment leaves the solid; null if there are none.
std::shared_ptr<const Cuts> find_cuts(const Solid &solid, const std::vector<Vec3> &nodes,
                                      double range);

/// That of the sphere of the grain's volume, or of the disc if `thickness` is above 0.
double equal_diameter(const Grain &grain, double thickness);

}    // namespace peridem::mesh
