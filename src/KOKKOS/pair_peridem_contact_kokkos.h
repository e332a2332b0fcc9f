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
#include "peridem_style_kokkos.h"

namespace LAMMPS_NS {

template <class DeviceType>
using PairPeridemContactKokkos = PeriDEM::KokkosPair<PairPeridemContact, DeviceType>;

}    // namespace LAMMPS_NS

#endif
#endif
