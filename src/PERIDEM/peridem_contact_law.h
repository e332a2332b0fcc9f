// SPDX-License-Identifier: GPL-2.0-only

// The contact law. Pairs of nodes use all of it, and walls its damping and friction.

#ifndef LMP_PERIDEM_CONTACT_LAW_H
#define LMP_PERIDEM_CONTACT_LAW_H

#include "peridem_math.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  struct ContactCoefficients {
    double radius = 0;       ///< Rc; 0 where there is no contact
    double stiffness = 0;    ///< Kn
    double friction = 0;     ///< mu
    double damping = 0;      ///< zeta

    PERIDEM_INLINE bool dissipative() const { return friction > 0 || damping > 0; }
  };

  /// The elastic part of a contact.
  struct Spring {
    double force, stiffness, energy;
  };

  PERIDEM_INLINE Spring contact_spring(const ContactCoefficients &c, double volume_product,
                                       double rest_length, double distance)
  {
    const double stiffness = c.stiffness * volume_product * c.radius / rest_length;
    const double overlap = rest_length - distance;
    return {stiffness * overlap, stiffness, 0.5 * stiffness * overlap * overlap};
  }

  /// The largest force for each unit of relative velocity that damping or friction may exert.
  ///
  /// `mobility` is the sum over the contact's nodes of (the node's number of contacts) / mass, as if
  /// each node gave every contact an equal piece of its mass. The cap stops those pieces in one step.
  /// It is m* / dt for a lone contact, and any number of contacts together cannot reverse a motion.
  PERIDEM_INLINE double viscosity_cap(double mobility, double dt)
  {
    return 1 / (mobility * dt + 1e-150);    // finite, squared too, for a time step of zero
  }

  PERIDEM_INLINE double contact_viscosity(const ContactCoefficients &c, const Spring &spring,
                                          double reduced_mass, double cap)
  {
    return smaller(2 * c.damping * std::sqrt(spring.stiffness * reduced_mass), cap);
  }

  /// The forces that resist the motion of a node against its partner.
  struct Resistance {
    double damping;    ///< along the normal; it never outweighs the spring
    Vec3 friction;
  };

  PERIDEM_INLINE Resistance contact_resistance(const ContactCoefficients &c, const Spring &spring,
                                               double reduced_mass, double cap, const Vec3 &normal,
                                               const Vec3 &relative_velocity)
  {
    const double normal_speed = dot(relative_velocity, normal);
    const double viscosity = contact_viscosity(c, spring, reduced_mass, cap);

    const Vec3 slip = relative_velocity - normal_speed * normal;
    const double slip2 = norm2(slip);
    const double coulomb = c.friction * spring.force;
    const bool sticks = square(cap) * slip2 <= square(coulomb);
    const double drag = sticks ? cap : coulomb / std::sqrt(slip2);

    return {larger(-spring.force, -viscosity * normal_speed), -drag * slip};
  }

  /// Nodes touch below this fraction of the squared rest length. The margin outweighs the rounding of
  /// the squares, so a pair at its reference distance does not touch.
  constexpr double TOUCHING = 1 - 1e-15;

  PERIDEM_INLINE bool touching(const Vec3 &offset, double rest_length)
  {
    return norm2(offset) < square(rest_length) * TOUCHING;
  }

  /// The rates at which friction and damping do work.
  struct ContactPower {
    double friction, damping;

    PERIDEM_INLINE ContactPower &operator+=(const ContactPower &other)
    {
      friction += other.friction;
      damping += other.damping;
      return *this;
    }
  };

  /// What a node brings to a contact.
  struct ContactNode {
    double volume, mass, contacts;
  };

  struct ContactForce {
    Vec3 total, friction, damping;
    double energy;
  };

  /// On node a, which has that offset and velocity relative to b. Swapping the nodes negates the
  /// forces exactly.
  PERIDEM_INLINE ContactForce contact_force(const ContactCoefficients &c, double rest_length,
                                            const ContactNode &a, const ContactNode &b,
                                            const Vec3 &offset, const Vec3 &velocity, double dt)
  {
    const double distance = norm(offset);
    const Vec3 normal = (1 / distance) * offset;
    const Spring spring = contact_spring(c, a.volume * b.volume, rest_length, distance);
    const double light = 1 / (a.mass * b.mass);
    const double light_a = light * b.mass, light_b = light * a.mass;
    const double cap = viscosity_cap(a.contacts * light_a + b.contacts * light_b, dt);
    const Resistance resistance =
        contact_resistance(c, spring, 1 / (light_a + light_b), cap, normal, velocity);

    // GCC does not vectorise a loop that copies a Vec3 whole, hence the factor 1.
    return {(spring.force + resistance.damping) * normal + resistance.friction,
            1 * resistance.friction, resistance.damping * normal, spring.energy};
  }

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
