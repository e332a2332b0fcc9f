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
#include "peridem_backend_kokkos.h"

namespace LAMMPS_NS {

template <class DeviceType>
class PairPeridemPMBKokkos : public PeriDEM::KokkosStyle<PairPeridemPMB, DeviceType> {
 public:
  using PeriDEM::KokkosStyle<PairPeridemPMB, DeviceType>::KokkosStyle;

  void init_style() override
  {
    this->declare_data();
    PairPeridemPMB::init_style();
  }
};

}    // namespace LAMMPS_NS

#endif
#endif
