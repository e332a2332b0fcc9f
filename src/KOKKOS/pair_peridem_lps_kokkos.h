// SPDX-License-Identifier: GPL-2.0-only

#ifdef PAIR_CLASS
// clang-format off
PairStyle(peridem/lps/kk,PairPeridemLPSKokkos<LMPDeviceType>);
PairStyle(peridem/lps/kk/device,PairPeridemLPSKokkos<LMPDeviceType>);
PairStyle(peridem/lps/kk/host,PairPeridemLPSKokkos<LMPHostType>);
// clang-format on
#else

#ifndef LMP_PAIR_PERIDEM_LPS_KOKKOS_H
#define LMP_PAIR_PERIDEM_LPS_KOKKOS_H

#include "pair_peridem_lps.h"
#include "peridem_style_kokkos.h"

namespace LAMMPS_NS {

template <class DeviceType>
using PairPeridemLPSKokkos = PeriDEM::KokkosPair<PairPeridemLPS, DeviceType>;

}    // namespace LAMMPS_NS

#endif
#endif
