// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_STEP_BACKEND_KOKKOS_H
#define LMP_PERIDEM_STEP_BACKEND_KOKKOS_H

#include "peridem_step_backend.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// Whether styles that are meant for the device run the portable kernels: on a GPU, or else with
  /// `package kokkos neigh full`. Otherwise the host's threads run the SIMD kernels.
  bool kernels_are_portable(const LAMMPS *lmp);

  std::unique_ptr<Backend> make_kokkos_backend(LAMMPS *lmp, Sample &sample, bool portable);

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
