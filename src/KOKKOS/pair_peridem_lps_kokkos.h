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
#include "peridem_backend_kokkos.h"

namespace LAMMPS_NS {

template <class DeviceType>
class PairPeridemLPSKokkos : public PeriDEM::KokkosStyle<PairPeridemLPS, DeviceType> {
 public:
  using PeriDEM::KokkosStyle<PairPeridemLPS, DeviceType>::KokkosStyle;

  void init_style() override
  {
    this->declare_data();
    PairPeridemLPS::init_style();
  }
};

}    // namespace LAMMPS_NS

#endif
#endif
