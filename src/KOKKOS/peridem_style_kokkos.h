// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_STYLE_KOKKOS_H
#define LMP_PERIDEM_STYLE_KOKKOS_H

#include "kokkos_type.h"
#include "peridem_step_interaction.h"

namespace LAMMPS_NS {

namespace PeriDEM {

  /// Makes a /kk style of a plain one. The source file lists those that there are.
  template <class Plain, class DeviceType> class KokkosStyle : public Plain, public Accelerated {
   public:
    using device_type = DeviceType;
    using Plain::Plain;

    bool on_device() const override;
    std::unique_ptr<Backend> make_backend(Sample &) const override;

   protected:
    void declare_data();
  };

  template <class Plain, class DeviceType>
  class KokkosPair : public KokkosStyle<Plain, DeviceType> {
   public:
    using KokkosStyle<Plain, DeviceType>::KokkosStyle;
    void init_style() override;
  };

  template <class Plain, class DeviceType> class KokkosFix : public KokkosStyle<Plain, DeviceType> {
   public:
    using KokkosStyle<Plain, DeviceType>::KokkosStyle;
    void post_constructor() override;
    void init() override;
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
