// SPDX-License-Identifier: GPL-2.0-only

// One node against some walls: the wall law and the contact law, in the units of the run.

#ifndef LMP_PERIDEM_WALL_CONTACT_H
#define LMP_PERIDEM_WALL_CONTACT_H

#include "peridem_tally.h"
#include "peridem_wall_law.h"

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
    Vec3 slide;             ///< the velocity along a flat wall, or all of a cylinder's
    double advance;         ///< the speed into the container
    ServoTerms rounders;    ///< for round_like()

    /// A cylinder is its tangent plane, at the point nearest to x.
    PERIDEM_INLINE HalfSpace seen_from(const Vec3 &x) const
    {
      if (!round) return {normal, dot(normal, x) - offset};
      const Vec3 inward{centre.x - x.x, centre.y - x.y, 0};
      const double radius = norm(inward);
      return {radius > 0 ? (1 / radius) * inward : Vec3{1, 0, 0}, -offset - radius};
    }

    /// Over the last step, where the wall has this normal.
    PERIDEM_INLINE Vec3 velocity(const Vec3 &local_normal) const
    {
      return slide + advance * local_normal;
    }
  };

  /// What the grains did to a wall in the last step.
  struct WallLoad {
    Vec3 force;
    double normal_force;            ///< positive in compression
    ServoTerms servo;               ///< rounded, so that the sums are exact in any order
    double energy, shear_energy;    ///< of its normal and its tangential springs
    double swallowed;    ///< the number of nodes that are more than a contact radius behind it

    PERIDEM_INLINE WallLoad &operator+=(const WallLoad &other)
    {
      force = force + other.force;
      normal_force += other.normal_force;
      servo.force += other.servo.force;
      servo.stiffness += other.servo.stiffness;
      servo.viscosity += other.servo.viscosity;
      energy += other.energy;
      shear_energy += other.shear_energy;
      swallowed += other.swallowed;
      return *this;
    }
  };

  /// The rates at which walls do work, and at which it goes into friction, damping and the corners'
  /// terms, which have no potential.
  struct WallPower {
    double walls, friction, damping, corners;

    PERIDEM_INLINE WallPower &operator+=(const WallPower &other)
    {
      walls += other.walls;
      friction += other.friction;
      damping += other.damping;
      corners += other.corners;
      return *this;
    }
  };

  /// To a multiple of the last binary digit of `rounder`, which is far larger.
  PERIDEM_INLINE double round_like(double rounder, double value)
  {
    return (value + rounder) - rounder;
  }

  struct WallContact {
    int node, wall;
    HalfSpace side;
    Spring spring;                    ///< of this wall alone
    double corner;                    ///< what the other walls add to its force
    Vec3 force, friction, dashpot;    ///< on the node; the last two are along the wall
    double damping, viscosity;
    ContactMemory memory;

    /// `velocity` is the node's, and `contacts` counts all that it has.
    PERIDEM_INLINE void resist(const ContactCoefficients &c, const WallPose &pose, double mass,
                               int contacts, const Vec3 &velocity, const ContactTime &time)
    {
      const double elastic = spring.force + corner, cap = viscosity_cap(contacts / mass, time.dt);
      const Spring pressing{larger(0, elastic), spring.stiffness, 0};
      const Resistance resistance =
          contact_resistance(c, pressing, mass, cap, side.normal,
                             velocity - pose.velocity(side.normal), time.elapsed, memory);
      friction = resistance.friction;
      dashpot = resistance.tangential - friction;
      damping = resistance.damping;
      viscosity = contact_viscosity(c, spring.stiffness, mass, cap);
      force = (elastic + damping) * side.normal + resistance.tangential;
    }

    PERIDEM_INLINE WallLoad load(const ContactCoefficients &c, const ServoTerms &rounders) const
    {
      const double normal_force = spring.force + corner + damping;
      return {-1 * force,
              normal_force,
              {round_like(rounders.force, normal_force),
               round_like(rounders.stiffness, spring.stiffness),
               round_like(rounders.viscosity, viscosity)},
              spring.energy,
              memory.energy(),
              side.distance < -c.radius ? 1.0 : 0.0};
    }

    PERIDEM_INLINE WallPower power(const WallPose &pose, const Vec3 &velocity) const
    {
      const Vec3 wall_velocity = pose.velocity(side.normal), relative = velocity - wall_velocity;
      const double parting = dot(side.normal, relative);
      return {dot(force, wall_velocity), -dot(friction, relative),
              -damping * parting - dot(dashpot, relative), -corner * parting};
    }
  };

  /// The walls of one fix, from `first` up to but without `last`.
  struct WallSet {
    const WallPose *poses;
    int first, last;
    WallLaw law;
    double thickness;    ///< 0 in 3D

    /// The cap's unit of force, over the node's volume.
    PERIDEM_INLINE double force_scale(const ContactCoefficients &c) const
    {
      return c.stiffness * cube(c.radius) * (thickness > 0 ? thickness : c.radius);
    }

    /// That of one wall at its stiffest, over the volume, for nodes of at most this volume.
    double largest_stiffness(const ContactCoefficients &c, double volume) const
    {
      if (c.radius <= 0) return 0;
      if (law == WallLaw::MIRROR)
        return volume > 0 ? mirror_spring(c, volume, 0).stiffness / volume : 0;
      const bool flat = thickness > 0;
      return force_scale(c) / c.radius * wall_spring(stiffest_wall_distance(flat), flat).stiffness;
    }

    PERIDEM_INLINE int within(double range, const Vec3 &x) const
    {
      int found = 0;
      for (int w = first; w < last; ++w) found += poses[w].seen_from(x).distance < range;
      return found;
    }

    /// Writes a node's contacts, with their elastic forces, and returns their number. The three arrays
    /// have room for that many; the last two are scratch.
    PERIDEM_INLINE int touch(int node, const Vec3 &x, double volume, const ContactCoefficients &c,
                             WallContact *contacts, HalfSpace *sides, double *corrections) const
    {
      const double scale = force_scale(c) * volume;
      int found = 0;
      for (int w = first; w < last; ++w) {
        const HalfSpace side = poses[w].seen_from(x);
        if (!(side.distance < wall_range(law, c))) continue;
        WallContact &contact = contacts[found] = WallContact();
        contact.node = node;
        contact.wall = w;
        contact.side = side;
        if (law == WallLaw::MIRROR) {
          contact.spring = mirror_spring(c, volume, side.distance);
        } else {
          sides[found] = {side.normal, side.distance / c.radius};
          const Spring unit = wall_spring(sides[found].distance, thickness > 0);
          contact.spring = {scale * unit.force, scale / c.radius * unit.stiffness,
                            scale * c.radius * unit.energy};
        }
        ++found;
      }
      if (found < 2 || law == WallLaw::MIRROR) return found;
      corner_corrections(sides, found, thickness > 0, corrections);
      for (int k = 0; k < found; ++k) contacts[k].corner = scale * corrections[k];
      return found;
    }
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
