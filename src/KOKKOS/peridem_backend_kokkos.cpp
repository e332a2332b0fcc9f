// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_backend_kokkos.h"

#include "kokkos.h"
#include "peridem_bond_loop_kokkos.h"
#include "peridem_contact_loop_kokkos.h"
#include "peridem_wall_loop_kokkos.h"

#include <atomic>

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

class KokkosThreads : public Threads {
 public:
  int count() const override { return LMPHostType().concurrency(); }

  // Each thread takes the next task when it is free.
  void run(int tasks, const Work &work) const override
  {
    if (tasks <= 1) return Threads::run(tasks, work);
    std::atomic<int> next(count());
    Kokkos::parallel_for("peridem:tasks", Kokkos::RangePolicy<LMPHostType>(0, count()),
                         [&](int thread) {
                           for (int task = thread; task < tasks; task = next++) work(task, thread);
                         });
    LMPHostType().fence();
  }
};

class DeviceBackend : public Backend {
 public:
  DeviceBackend(LAMMPS *lammps, Nodes &known) :
      Backend(lammps, known, std::make_unique<KokkosThreads>()), device(lammps, known)
  {
  }

  bool on_device() const override { return true; }
  std::string describe() const override
  {
    return fmt::format("portable kernel on {}", LMPDeviceType::name());
  }

  std::unique_ptr<BondLoop> bond_loop(BondTable &table) override
  {
    return std::make_unique<DeviceBondLoop>(lmp, device, table);
  }

  std::unique_ptr<ContactLoop>
  contact_loop(const ContactList &list, const TypeTable<ContactCoefficients> &coefficients) override
  {
    return std::make_unique<DeviceContactLoop>(lmp, device, list, coefficients);
  }

  std::unique_ptr<WallLoop> wall_loop(const std::vector<Wall> &walls,
                                      std::vector<ContactCoefficients> by_type,
                                      const Space &space) override
  {
    return std::make_unique<DeviceWallLoop>(lmp, device, walls, std::move(by_type), space);
  }

  void clear_contacts() override { device.clear_contacts(); }
  void hold_velocities() override { device.hold_velocities(); }
  void refresh() override { device.refresh(); }
  void fetch_atoms() override { static_cast<AtomKokkos *>(atom)->sync(Host, ALL_MASK); }
  void atoms_changed() override { static_cast<AtomKokkos *>(atom)->modified(Host, ALL_MASK); }
  void fetch_contacts() override { device.fetch_contacts(); }

 private:
  DeviceNodes device;
};

}    // namespace

bool PeriDEM::kernels_are_portable(const LAMMPS *lmp)
{
  return !std::is_same<LMPDeviceType, LMPHostType>::value || lmp->kokkos->neighflag == FULL;
}

std::unique_ptr<Backend> PeriDEM::make_kokkos_backend(LAMMPS *lmp, Nodes &nodes, bool portable)
{
  if (portable) return std::make_unique<DeviceBackend>(lmp, nodes);
  return std::make_unique<Backend>(lmp, nodes, std::make_unique<KokkosThreads>());
}
