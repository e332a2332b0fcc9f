// SPDX-License-Identifier: GPL-2.0-only

#ifdef PAIR_CLASS
// clang-format off
PairStyle(peridem/contact/kk,PairPeridemContactKokkos<LMPDeviceType>);
PairStyle(peridem/contact/kk/device,PairPeridemContactKokkos<LMPDeviceType>);
PairStyle(peridem/contact/kk/host,PairPeridemContactKokkos<LMPHostType>);
// clang-format on
#else

#ifndef LMP_PAIR_PERIDEM_CONTACT_KOKKOS_H
#define LMP_PAIR_PERIDEM_CONTACT_KOKKOS_H

#include "pair_peridem_contact.h"
#include "peridem_backend_kokkos.h"

namespace LAMMPS_NS {

template <class DeviceType>
class PairPeridemContactKokkos : public PeriDEM::KokkosStyle<PairPeridemContact, DeviceType> {
 public:
  using PeriDEM::KokkosStyle<PairPeridemContact, DeviceType>::KokkosStyle;

  void init_style() override
  {
    this->declare_data();
    PairPeridemContact::init_style();
  }
};

}    // namespace LAMMPS_NS

#endif
#endif
