// SPDX-License-Identifier: GPL-2.0-only

// One node against some walls: the wall law and the contact law, in the units of the run.

#ifndef LMP_PERIDEM_WALL_CONTACT_H
#define LMP_PERIDEM_WALL_CONTACT_H

#include "peridem_measure_tally.h"
#include "peridem_wall_law.h"
#include "peridem_wall_mesh_geometry.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// What a servo needs to know of its contacts.
  struct ServoTerms {
    double force, stiffness, viscosity;
  };

  /// A wall at one moment.
  struct WallPose {
    bool round;    ///< a cylinder along z, about `centre`
    Vec3 normal, centre;
    double offset;
    Vec3 slide;          ///< the velocity along a flat wall, or all of a cylinder's
    double advance;      ///< the speed into the container
    Vec3 pivot, spin;    ///< a point of its axis, and the angular velocity
    WallLaw law;
    ServoTerms rounding;    ///< the offsets for round_with_offset()

    // A mesh has all its velocity in `slide`, and presses along `normal`, which may be zero.
    MeshView mesh;
    Rotation turn;
    Vec3 own_pivot;    ///< in the mesh's frame

    PERIDEM_INLINE bool meshed() const { return mesh.branches != nullptr; }
    PERIDEM_INLINE Vec3 to_mesh(const Vec3 &x) const { return turn.back(x - pivot) + own_pivot; }
    PERIDEM_INLINE Vec3 from_mesh(const Vec3 &p) const { return turn.forth(p - own_pivot) + pivot; }

    /// Not for a mesh. A cylinder is its tangent plane, at the point nearest to x.
    PERIDEM_INLINE HalfSpace seen_from(const Vec3 &x) const
    {
      if (!round) return {normal, dot(normal, x) - offset};
      const Vec3 inward{centre.x - x.x, centre.y - x.y, 0};
      const double radius = norm(inward);
      return {radius > 0 ? (1 / radius) * inward : Vec3{1, 0, 0}, -offset - radius};
    }

    /// The wall's velocity over the last step, at that arm from the pivot and with that normal. It is
    /// taken at the node and not at the surface, so that a node which rides on the wall does not slip.
    PERIDEM_INLINE Vec3 velocity(const Vec3 &local_normal, const Vec3 &arm) const
    {
      return slide + advance * local_normal + cross(spin, arm);
    }
  };

  /// What the grains did to a wall in the last step.
  struct WallLoad {
    Vec3 force, torque;
    double normal_force;            ///< positive in compression
    ServoTerms servo;               ///< rounded, so that the sums are exact in any order
    double energy, shear_energy;    ///< of its normal and its tangential springs
    double swallowed;    ///< the number of nodes that are far behind it, or have passed through
  };

  /// The rates at which walls do work, and at which it goes into friction, damping and the corners'
  /// terms, which have no potential.
  struct WallPower {
    double walls, friction, damping, corners;
  };

  /// Rounds the value to a multiple of the last binary digit of `offset`, which is far larger.
  PERIDEM_INLINE double round_with_offset(double offset, double value)
  {
    return (value + offset) - offset;
  }

  struct WallContact {
    int node, wall;
    int facing;      ///< which tells a mesh's places apart; 0 for other walls
    bool through;    ///< whether the node was on a mesh's other side a step ago
    HalfSpace side;
    Vec3 arm;                         ///< from the wall's pivot
    Spring spring;                    ///< of this wall alone
    double corner;                    ///< what the other walls add to its force
    Vec3 force, friction, dashpot;    ///< on the node; the last two are along the wall
    double damping, viscosity;
    ContactMemory memory;

    /// Adds friction and damping to the elastic force. `velocity` is the node's.
    PERIDEM_INLINE void resist(const ContactCoefficients &c, const WallPose &pose,
                               const ContactNode &own, const Vec3 &velocity,
                               const ContactTime &time)
    {
      const double elastic = spring.force + corner,
                   cap = viscosity_cap(own.contacts / own.mass, time.dt);
      const Spring pressing{larger(0, elastic), spring.stiffness, 0};
      const Vec3 relative = velocity - pose.velocity(side.normal, arm);
      const Resistance resistance = contact_resistance(c, pressing, own.mass, cap, side.normal,
                                                       relative, time.elapsed, memory);
      through = facing != 0 && side.distance < dot(relative, side.normal) * time.elapsed;
      friction = resistance.friction;
      dashpot = resistance.tangential - friction;
      damping = resistance.damping;
      viscosity = contact_viscosity(c, spring.stiffness, own.mass, cap);
      force = (elastic + damping) * side.normal + resistance.tangential;
    }

    PERIDEM_INLINE WallLoad load(const ContactCoefficients &c, const WallPose &pose) const
    {
      const ServoTerms &rounding = pose.rounding;
      const double normal_force = facing != 0 ? dot(force, pose.normal)
                                              : spring.force + corner + damping;
      return {-1 * force,
              cross(force, arm),
              normal_force,
              {round_with_offset(rounding.force, normal_force),
               round_with_offset(rounding.stiffness, spring.stiffness),
               round_with_offset(rounding.viscosity, viscosity)},
              spring.energy,
              memory.energy(),
              side.distance < -c.radius || through ? 1.0 : 0.0};
    }

    PERIDEM_INLINE WallPower power(const WallPose &pose, const Vec3 &velocity) const
    {
      const Vec3 wall_velocity = pose.velocity(side.normal, arm),
                 relative = velocity - wall_velocity;
      const double parting = dot(side.normal, relative);
      return {dot(force, wall_velocity), -dot(friction, relative),
              -damping * parting - dot(dashpot, relative), -corner * parting};
    }
  };

  /// Gives a node's contacts the memories of its earlier ones. On a mesh, each in turn takes that of the place
  /// which faced most nearly its way, so friction holds from one triangle to the next and over edges.
  PERIDEM_INLINE void inherit(WallContact *contacts, int count, const WallContact *earlier,
                              int known)
  {
    constexpr double ALIKE = SAME_PLACE - 0.05;    // with room for the rounding of a Facing
    std::uint64_t taken = 0;
    for (WallContact *contact = contacts; contact < contacts + count; ++contact) {
      int best = -1;
      double likeness = ALIKE;
      for (int e = 0; e < known; ++e) {
        const WallContact &old = earlier[e];
        if (old.wall != contact->wall) continue;
        if (contact->facing == 0) {
          best = e;
          break;
        }
        if (old.memory.blank() || (taken >> e % 64 & 1)) continue;
        const double cosine = dot(contact->side.normal, Facing::normal(old.facing));
        if (cosine > likeness ||
            (cosine == likeness && best >= 0 && old.facing < earlier[best].facing)) {
          best = e;
          likeness = cosine;
        }
      }
      if (best < 0) continue;
      contact->memory = earlier[best].memory;
      taken |= std::uint64_t(1) << best % 64;
    }
  }

  /// Finds a mesh's places through its tree alone.
  struct TreeSearch {
    PERIDEM_INLINE int operator()(int, const WallPose &pose, const Vec3 &p, double range,
                                  HalfSpace *places) const
    {
      return find_places(pose.mesh.facets, FacetsAround{pose.mesh, p, range}, p, range, places);
    }
  };

  /// The walls of one fix, from `first` up to but without `last`.
  struct WallSet {
    const WallPose *poses;
    int first, last;
    double thickness;    ///< 0 in 3D

    /// The cap's unit of force, over the node's volume.
    PERIDEM_INLINE double force_scale(const ContactCoefficients &c) const
    {
      return c.stiffness * cube(c.radius) * (thickness > 0 ? thickness : c.radius);
    }

    /// The stiffness of one wall at its stiffest, over the volume, for nodes of at most this volume.
    double largest_stiffness(WallLaw law, const ContactCoefficients &c, double volume) const
    {
      if (c.radius <= 0) return 0;
      if (law == WallLaw::MIRROR)
        return volume > 0 ? mirror_spring(c, volume, 0).stiffness / volume : 0;
      const bool flat = thickness > 0;
      return force_scale(c) / c.radius * wall_spring(stiffest_wall_distance(flat), flat).stiffness;
    }

    /// The tangent planes of wall w that push a node, up to MOST_PLACES. Returns their number. `search` is
    /// as TreeSearch.
    template <class Search>
    PERIDEM_INLINE int sides_of(int w, const Vec3 &x, const ContactCoefficients &c,
                                const Search &search, HalfSpace *sides) const
    {
      const WallPose &pose = poses[w];
      const double range = wall_range(pose.law, c);
      if (!pose.meshed()) {
        sides[0] = pose.seen_from(x);
        return sides[0].distance < range;
      }
      const int count = search(w, pose, pose.to_mesh(x), range, sides);
      for (int k = 0; k < count; ++k) {
        const Vec3 normal = pose.turn.forth(sides[k].normal);
        sides[k].normal = thickness > 0 ? Vec3{normal.x, normal.y, 0} : normal;
      }
      return count;
    }

    PERIDEM_INLINE int count_contacts(const Vec3 &x, const ContactCoefficients &c) const
    {
      HalfSpace sides[MOST_PLACES];
      int found = 0;
      for (int w = first; w < last; ++w) found += sides_of(w, x, c, TreeSearch(), sides);
      return found;
    }

    /// Writes a node's contacts, with their elastic forces, and returns their number. The three arrays
    /// have room for that many; the last two are scratch.
    template <class Search>
    PERIDEM_INLINE int touch(int node, const Vec3 &x, double volume, const ContactCoefficients &c,
                             const Search &search, WallContact *contacts, HalfSpace *caps,
                             double *corrections) const
    {
      const double scale = force_scale(c) * volume;
      int found = 0, capped = 0;
      for (int w = first; w < last; ++w) {
        HalfSpace sides[MOST_PLACES];
        const int count = sides_of(w, x, c, search, sides);
        for (const HalfSpace *side = sides; side < sides + count; ++side) {
          WallContact &contact = contacts[found++] = WallContact();
          contact.node = node;
          contact.wall = w;
          contact.facing = poses[w].meshed() ? Facing::of(side->normal) : 0;
          contact.side = *side;
          contact.arm = x - poses[w].pivot;
          if (poses[w].law == WallLaw::MIRROR) {
            contact.spring = mirror_spring(c, volume, side->distance);
          } else {
            caps[capped] = {side->normal, side->distance / c.radius};
            const Spring unit = wall_spring(caps[capped++].distance, thickness > 0);
            contact.spring = {scale * unit.force, scale / c.radius * unit.stiffness,
                              scale * c.radius * unit.energy};
          }
        }
      }
      if (capped < 2) return found;
      corner_corrections(caps, capped, thickness > 0, corrections);
      for (int k = 0; k < found; ++k)
        if (poses[contacts[k].wall].law == WallLaw::CAP)
          contacts[k].corner = scale * *corrections++;
      return found;
    }
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
