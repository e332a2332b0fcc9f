// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_STEP_BACKEND_KOKKOS_H
#define LMP_PERIDEM_STEP_BACKEND_KOKKOS_H

#include "peridem_bond_tile_kokkos.h"
#include "peridem_sample_nodes_kokkos.h"
#include "peridem_step_backend.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// What the portable loops share.
  struct DeviceSample {
    DeviceNodes nodes;
    DeviceTiles tiles;
  };

  // The portable loops. Each has a source file of its own.
  std::unique_ptr<BondLoop> device_bond_loop(LAMMPS *lmp, Sample &sample, DeviceSample &device);
  std::unique_ptr<ContactLoop> device_contact_loop(LAMMPS *lmp, Sample &sample,
                                                   DeviceSample &device);
  std::unique_ptr<WallLoop> device_wall_loop(LAMMPS *lmp, Sample &sample, DeviceNodes &device,
                                             WallModel model);

  /// With the portable kernels, or else with the SIMD kernels on the host's threads.
  std::unique_ptr<Backend> make_kokkos_backend(LAMMPS *lmp, Sample &sample, bool portable);

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
