// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_BACKEND_KOKKOS_H
#define LMP_PERIDEM_BACKEND_KOKKOS_H

#include "atom_masks.h"
#include "error.h"
#include "kokkos_type.h"
#include "peridem_backend.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// Whether styles that are meant for the device run the portable kernels: on a GPU, or else with
  /// `package kokkos neigh full`. Otherwise the host's threads run the SIMD kernels.
  bool kernels_are_portable(const LAMMPS *lmp);

  std::unique_ptr<Backend> make_kokkos_backend(LAMMPS *lmp, Sample &sample, bool portable);

  /// Makes a /kk style of a plain one.
  template <class Plain, class DeviceType> class KokkosStyle : public Plain, public Accelerated {
   public:
    using device_type = DeviceType;
    using Plain::Plain;

    bool on_device() const override
    {
      return std::is_same<DeviceType, LMPDeviceType>::value && kernels_are_portable(this->lmp);
    }
    std::unique_ptr<Backend> make_backend(Sample &sample) const override
    {
      return make_kokkos_backend(this->lmp, sample, on_device());
    }

   protected:
    /// LAMMPS keeps the host's arrays current around each call. The portable kernels see to their own.
    void declare_data()
    {
      if (!this->lmp->kokkos)
        this->error->all(FLERR, "PERIDEM's /kk styles need KOKKOS: start lmp with -k on");
      this->kokkosable = 1;
      this->execution_space = on_device() ? Device : Host;
      this->datamask_read = on_device() ? EMPTY_MASK : ALL_MASK;
      this->datamask_modify = on_device() ? EMPTY_MASK : F_MASK | ENERGY_MASK | VIRIAL_MASK;
    }
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
