// SPDX-License-Identifier: GPL-2.0-only

// The contact law for a batch of contacts at once. One contact is a long chain of divisions and
// roots; side by side they fill the processor's vectors. The bits are those of one at a time.

#ifndef LMP_PERIDEM_CONTACT_KERNEL_H
#define LMP_PERIDEM_CONTACT_KERNEL_H

#include "peridem_contact_law.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  struct ContactBatch {
    static constexpr int SIZE = 64;

    struct Vectors {
      double x[SIZE], y[SIZE], z[SIZE];

      Vec3 operator[](int k) const { return {x[k], y[k], z[k]}; }
      void set(int k, const Vec3 &value)
      {
        x[k] = value.x;
        y[k] = value.y;
        z[k] = value.z;
      }
    };

    // Of node a relative to node b
    Vectors offset, velocity;
    double rest_length[SIZE], volume_a[SIZE], volume_b[SIZE];
    double mass_a[SIZE], mass_b[SIZE], contacts_a[SIZE], contacts_b[SIZE];
    double radius[SIZE], stiffness[SIZE], mu[SIZE], zeta[SIZE];

    // The results: the force on a, and its parts
    Vectors push, friction, damping;
    double energy[SIZE];
  };

  /// For the first `count` contacts, none of whose offsets is zero.
  void evaluate_contacts(ContactBatch &batch, int count, double dt);

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
