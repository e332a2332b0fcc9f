// SPDX-License-Identifier: GPL-2.0-only

#ifdef FIX_CLASS
// clang-format off
FixStyle(wall/peridem/kk,FixWallPeridemKokkos<LMPDeviceType>);
FixStyle(wall/peridem/kk/device,FixWallPeridemKokkos<LMPDeviceType>);
FixStyle(wall/peridem/kk/host,FixWallPeridemKokkos<LMPHostType>);
// clang-format on
#else

#ifndef LMP_FIX_WALL_PERIDEM_KOKKOS_H
#define LMP_FIX_WALL_PERIDEM_KOKKOS_H

#include "fix_wall_peridem.h"
#include "peridem_style_kokkos.h"

namespace LAMMPS_NS {

template <class DeviceType>
using FixWallPeridemKokkos = PeriDEM::KokkosFix<FixWallPeridem, DeviceType>;

}    // namespace LAMMPS_NS

#endif
#endif
