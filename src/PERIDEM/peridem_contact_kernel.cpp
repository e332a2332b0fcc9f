// SPDX-License-Identifier: GPL-2.0-only

// Highway compiles this loop once for each instruction set, and the compiler vectorises it.

#include "peridem_contact_kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "peridem_contact_kernel.cpp"
#include <hwy/foreach_target.h>    // must come before highway.h

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace LAMMPS_NS {
namespace PeriDEM {
  namespace HWY_NAMESPACE {

    HWY_FLATTEN void evaluate_batch(ContactBatch &batch, int count, double dt)
    {
      for (int k = 0; k < count; ++k) {
        ContactCoefficients c;
        c.radius = batch.radius[k];
        c.stiffness = batch.stiffness[k];
        c.friction = batch.mu[k];
        c.damping = batch.zeta[k];

        const ContactForce force = contact_force(
            c, batch.rest_length[k], {batch.volume_a[k], batch.mass_a[k], batch.contacts_a[k]},
            {batch.volume_b[k], batch.mass_b[k], batch.contacts_b[k]}, batch.offset[k],
            batch.velocity[k], dt);
        batch.push.set(k, force.total);
        batch.friction.set(k, force.friction);
        batch.damping.set(k, force.damping);
        batch.energy[k] = force.energy;
      }
    }

  }    // namespace HWY_NAMESPACE
}    // namespace PeriDEM
}    // namespace LAMMPS_NS
HWY_AFTER_NAMESPACE();

#if HWY_ONCE

namespace LAMMPS_NS {
namespace PeriDEM {

  HWY_EXPORT(evaluate_batch);

  void evaluate_contacts(ContactBatch &batch, int count, double dt)
  {
    HWY_DYNAMIC_DISPATCH(evaluate_batch)(batch, count, dt);
  }

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
