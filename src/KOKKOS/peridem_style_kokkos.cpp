// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_style_kokkos.h"

#include "atom_masks.h"
#include "error.h"
#include "fix_wall_peridem.h"
#include "kokkos.h"
#include "pair_peridem_contact.h"
#include "pair_peridem_lps.h"
#include "pair_peridem_pmb.h"
#include "peridem_step_backend_kokkos.h"
#include "peridem_util_compat.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

// The portable kernels run on a GPU, or else with `package kokkos neigh full`.
template <class Plain, class DeviceType> bool KokkosStyle<Plain, DeviceType>::on_device() const
{
  return std::is_same<DeviceType, LMPDeviceType>::value &&
      (!std::is_same<LMPDeviceType, LMPHostType>::value || this->lmp->kokkos->neighflag == FULL);
}

template <class Plain, class DeviceType>
std::unique_ptr<Backend> KokkosStyle<Plain, DeviceType>::make_backend(Sample &known) const
{
  return make_kokkos_backend(this->lmp, known, on_device());
}

// LAMMPS keeps the host's arrays current around each call. The portable kernels see to their own.
template <class Plain, class DeviceType> void KokkosStyle<Plain, DeviceType>::declare_data()
{
  if (!this->lmp->kokkos)
    this->error->all(FLERR, "PERIDEM's /kk styles need KOKKOS: start lmp with -k on");
  this->kokkosable = 1;
  this->execution_space = on_device() ? Device : Host;
  this->datamask_read = on_device() ? EMPTY_MASK : ALL_MASK;
  this->datamask_modify = on_device() ? EMPTY_MASK : F_MASK | ENERGY_MASK | VIRIAL_MASK;
}

template <class Plain, class DeviceType> void KokkosPair<Plain, DeviceType>::init_style()
{
  this->declare_data();
  Plain::init_style();
}

// Restart data is matched on the style's name, and must pass between builds.
template <class Plain, class DeviceType> void KokkosFix<Plain, DeviceType>::post_constructor()
{
  drop_kokkos_suffix(this->style);
  Plain::post_constructor();
}

template <class Plain, class DeviceType> void KokkosFix<Plain, DeviceType>::init()
{
  this->declare_data();
  Plain::init();
}

#define PERIDEM_STYLES_ON(Type)                         \
  template class KokkosStyle<PairPeridemPMB, Type>;     \
  template class KokkosPair<PairPeridemPMB, Type>;      \
  template class KokkosStyle<PairPeridemLPS, Type>;     \
  template class KokkosPair<PairPeridemLPS, Type>;      \
  template class KokkosStyle<PairPeridemContact, Type>; \
  template class KokkosPair<PairPeridemContact, Type>;  \
  template class KokkosStyle<FixWallPeridem, Type>;     \
  template class KokkosFix<FixWallPeridem, Type>

namespace LAMMPS_NS {
namespace PeriDEM {
  PERIDEM_STYLES_ON(LMPDeviceType);
#ifdef LMP_KOKKOS_GPU
  PERIDEM_STYLES_ON(LMPHostType);
#endif
}    // namespace PeriDEM
}    // namespace LAMMPS_NS
