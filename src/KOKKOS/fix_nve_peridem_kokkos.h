// SPDX-License-Identifier: GPL-2.0-only

// Under KOKKOS, LAMMPS's own integrator serves: it has the threads and the device.

#ifdef FIX_CLASS
// clang-format off
FixStyle(nve/peridem/kk,FixNVEKokkos<LMPDeviceType>);
FixStyle(nve/peridem/kk/device,FixNVEKokkos<LMPDeviceType>);
FixStyle(nve/peridem/kk/host,FixNVEKokkos<LMPHostType>);
// clang-format on
#else

#ifndef LMP_FIX_NVE_PERIDEM_KOKKOS_H
#define LMP_FIX_NVE_PERIDEM_KOKKOS_H

#include "fix_nve_kokkos.h"

#endif
#endif
