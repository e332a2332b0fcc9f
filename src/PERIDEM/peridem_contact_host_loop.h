// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_CONTACT_HOST_LOOP_H
#define LMP_PERIDEM_CONTACT_HOST_LOOP_H

#include "peridem_contact_loop.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// The contact loop on the host's threads.
  std::unique_ptr<ContactLoop> host_contact_loop(LAMMPS *lmp, Sample &sample,
                                                 const Threads &threads);

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
