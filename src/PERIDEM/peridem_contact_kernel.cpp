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

        const double distance = norm(batch.offset[k]);
        const Vec3 normal = (1 / distance) * batch.offset[k];
        const Spring spring =
            contact_spring(c, batch.volume_product[k], batch.rest_length[k], distance);
        const double light_a = 1 / batch.mass_a[k], light_b = 1 / batch.mass_b[k];
        const double cap =
            viscosity_cap(batch.contacts_a[k] * light_a + batch.contacts_b[k] * light_b, dt);
        const Resistance resistance =
            contact_resistance(c, spring, 1 / (light_a + light_b), cap, normal, batch.velocity[k]);

        batch.push.set(k, (spring.force + resistance.damping) * normal + resistance.friction);
        batch.friction.set(k, resistance.friction);
        batch.damping.set(k, resistance.damping * normal);
        batch.energy[k] = spring.energy;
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
