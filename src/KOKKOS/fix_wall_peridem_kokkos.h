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
#include "peridem_backend_kokkos.h"
#include "peridem_compat.h"

namespace LAMMPS_NS {

template <class DeviceType>
class FixWallPeridemKokkos : public PeriDEM::KokkosStyle<FixWallPeridem, DeviceType> {
 public:
  using PeriDEM::KokkosStyle<FixWallPeridem, DeviceType>::KokkosStyle;

  // Restart data is matched on the style's name, and must pass between builds.
  void post_constructor() override
  {
    PeriDEM::drop_kokkos_suffix(this->style);
    FixWallPeridem::post_constructor();
  }

  void init() override
  {
    this->declare_data();
    FixWallPeridem::init();
  }
};

}    // namespace LAMMPS_NS

#endif
#endif
