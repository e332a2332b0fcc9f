// SPDX-License-Identifier: GPL-2.0-only

// The wall laws. With the cap, the part S of the contact ball that is inside a wall, with centroid g, pushes the
// node with Kn V (Rc - |g|) |S|. All that concerns it is for Kn = V = Rc = 1, and unit thickness in 2D.

#ifndef LMP_PERIDEM_WALL_LAW_H
#define LMP_PERIDEM_WALL_LAW_H

#include "peridem_contact_law.h"
#include "peridem_wall_ball_geometry.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  enum class WallLaw { CAP, MIRROR };

  /// The distance at which a wall begins to push.
  PERIDEM_INLINE double wall_range(WallLaw law, const ContactCoefficients &c)
  {
    return law == WallLaw::MIRROR ? c.radius / 2 : c.radius;
  }

  /// The node against its own image, which moves as far as it does and holds half of the energy.
  PERIDEM_INLINE Spring mirror_spring(const ContactCoefficients &c, double volume, double distance)
  {
    const Spring pair = contact_spring(c, square(volume), c.radius, 2 * distance);
    return {pair.force, 2 * pair.stiffness, pair.energy / 2};
  }

  /// One wall at a distance d < 1. Deeper than -1, the force stays at its largest.
  PERIDEM_INLINE Spring wall_spring(double distance, bool flat)
  {
    const double d = larger(distance, -1);
    const double overlap = 1 - d;
    Spring spring;
    if (flat) {
      const double angle = std::acos(d), chord = std::sqrt(overlap * (1 + d));
      spring = {
          larger(0, angle - d * chord - 2 * cube(chord) / 3), 2 * chord * overlap,
          larger(0,
                 chord - cube(chord) / 3 - (d + 0.25) * angle + d * chord * (5 - 2 * d * d) / 12)};
    } else {
      spring = {PI * cube(overlap) * (5 + 3 * d) / 12, PI * square(overlap) * (1 + d),
                PI * square(square(overlap)) * (7 + 3 * d) / 60};
    }
    spring.energy += spring.force * (d - distance);
    return spring;
  }

  /// The distance at which a wall is stiffest.
  PERIDEM_INLINE double stiffest_wall_distance(bool flat)
  {
    return flat ? -0.5 : -1.0 / 3;
  }

  /// Adds `sign` times the push of the part common to the chosen walls, split along their normals.
  PERIDEM_INLINE void add_common_push(const HalfSpace *walls, const int *chosen, int count,
                                      bool flat, double sign, double *push)
  {
    HalfSpace subset[3] = {};
    for (int k = 0; k < count; ++k) subset[k] = walls[chosen[k]];
    const BallPart part = flat ? disc_part(subset, count) : ball_part(subset, count);

    Vec3 moment{0, 0, 0};
    for (int k = 0; k < count; ++k) moment = moment + part.moment[k] * subset[k].normal;
    const double size = norm(moment);
    if (size < 1e-14) return;    // nothing in common, but for rounding
    for (int k = 0; k < count; ++k)
      push[chosen[k]] += sign * (part.measure / size - 1) * part.moment[k];
  }

  /// What edges and corners add to each wall's own force, by inclusion and exclusion: less each
  /// pair's common part, plus each triple's. A wall that has swallowed the ball acts alone.
  PERIDEM_INLINE void corner_corrections(const HalfSpace *walls, int count, bool flat, double *push)
  {
    for (int a = 0; a < count; ++a) push[a] = 0;
    for (int a = 0; a < count; ++a)
      for (int b = a + 1; b < count; ++b) {
        if (walls[a].distance <= -1 || walls[b].distance <= -1) continue;
        int chosen[3] = {a, b, 0};
        add_common_push(walls, chosen, 2, flat, -1, push);
        for (chosen[2] = b + 1; chosen[2] < count; ++chosen[2])
          if (walls[chosen[2]].distance > -1) add_common_push(walls, chosen, 3, flat, 1, push);
      }
  }

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
