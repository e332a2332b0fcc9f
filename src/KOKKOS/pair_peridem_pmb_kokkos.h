// SPDX-License-Identifier: GPL-2.0-only

#ifdef PAIR_CLASS
// clang-format off
PairStyle(peridem/pmb/kk,PairPeridemPMBKokkos<LMPDeviceType>);
PairStyle(peridem/pmb/kk/device,PairPeridemPMBKokkos<LMPDeviceType>);
PairStyle(peridem/pmb/kk/host,PairPeridemPMBKokkos<LMPHostType>);
// clang-format on
#else

#ifndef LMP_PAIR_PERIDEM_PMB_KOKKOS_H
#define LMP_PAIR_PERIDEM_PMB_KOKKOS_H

#include "pair_peridem_pmb.h"
#include "peridem_style_kokkos.h"

namespace LAMMPS_NS {

template <class DeviceType>
using PairPeridemPMBKokkos = PeriDEM::KokkosPair<PairPeridemPMB, DeviceType>;

}    // namespace LAMMPS_NS

#endif
#endif
