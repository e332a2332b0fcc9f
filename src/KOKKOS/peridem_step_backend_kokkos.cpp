// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_step_backend_kokkos.h"

#include "atom_masks.h"
#include "comm.h"
#include "kokkos.h"
#include "peridem_step_reneighboring_kokkos.h"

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
  DeviceBackend(LAMMPS *lammps, Sample &known) :
      Backend(lammps, known, std::make_unique<KokkosThreads>()), resident{{lammps, known.nodes},
                                                                          {}},
      reneighborings(lammps, device)
  {
  }

  bool on_device() const override { return true; }
  std::string describe() const override
  {
    return fmt::format("portable kernel on {}", LMPDeviceType::name());
  }

  std::unique_ptr<BondLoop> bond_loop() override { return device_bond_loop(lmp, sample, resident); }

  std::unique_ptr<ContactLoop> contact_loop() override
  {
    return device_contact_loop(lmp, sample, resident);
  }

  std::unique_ptr<WallLoop> wall_loop(WallModel model) override
  {
    return device_wall_loop(lmp, sample, device, std::move(model));
  }

  void clear_contacts() override { device.clear(*sample.nodes.contacts.column); }
  void hold_velocities() override { device.hold_velocities(); }
  void add_forces(const std::vector<NodeLoad> &forces) override { device.add_forces(forces); }
  void carry_nodes(const UpperTriangle &change, const Vec3 &shift) override
  {
    device.carry(change, shift);
  }

  bool may_have_outlying_nodes(const UpperTriangle &inverse, double distance) override
  {
    return device.has_outlying_nodes(inverse, distance);
  }

  void put_off_reneighboring(double fastest) override { reneighborings.put_off(fastest); }
  void reneighbor_if_due() override { reneighborings.make_if_due(); }
  void refresh() override
  {
    if (!device.is_turning_over()) reneighborings.review_settings();
    device.refresh();
  }

  void fetch_atoms() override { device.fetch_atoms(ALL_MASK, "peridem:fetch atoms"); }
  void fetch_positions() override { device.fetch_atoms(X_MASK, "peridem:fetch positions"); }
  void fetch_motion() override { device.fetch_atoms(X_MASK | V_MASK, "peridem:fetch motion"); }
  void atoms_changed() override { static_cast<AtomKokkos *>(atom)->modified(Host, ALL_MASK); }
  void fetch_field(Column &column) override { device.fetch(column); }
  void field_changed(const Column &column) override { device.changed_on_host(column); }
  void fetch_sums() override { device.sums.fetch(); }

 private:
  DeviceSample resident;
  DeviceNodes &device = resident.nodes;
  Reneighborings reneighborings;
};

}    // namespace

std::unique_ptr<Backend> PeriDEM::make_kokkos_backend(LAMMPS *lmp, Sample &sample, bool portable)
{
  // The nodes' records are packed on the host. LAMMPS would find that out, and warn.
  lmp->kokkos->exchange_comm_classic = 1;
  // With comm_style tiled, LAMMPS 4 Feb 2025 mixes up the velocities that it sends from a device to several ranks.
  if (lmp->comm->style != 0) lmp->kokkos->forward_comm_classic = 1;
  if (portable) return std::make_unique<DeviceBackend>(lmp, sample);
  return std::make_unique<Backend>(lmp, sample, std::make_unique<KokkosThreads>());
}
