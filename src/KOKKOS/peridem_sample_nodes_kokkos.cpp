// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_sample_nodes_kokkos.h"

#include "atom_masks.h"
#include "error.h"
#include "update.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace LAMMPS_NS {
namespace PeriDEM {

  struct HoldKernel {
    DeviceAtoms atoms;
    DeviceArray<Vec3> held;

    KOKKOS_INLINE_FUNCTION void operator()(int i) const
    {
      if (atoms.contacts[i] > 0) held[i] = atoms.v[i];
    }
  };

  struct TallyKernel {
    DeviceArray<EnergyVirial> tallies;

    KOKKOS_INLINE_FUNCTION EnergyVirial operator()(int i) const { return tallies[i]; }
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

DeviceNodes::DeviceNodes(LAMMPS *lammps, Nodes &known) : Pointers(lammps), host(known)
{
  if (!std::is_same<decltype(DeviceAtoms().x.view)::non_const_value_type, double>::value)
    error->all(FLERR, "PERIDEM's /kk styles need KOKKOS built in double precision");
}

void DeviceNodes::refresh()
{
  owned = atom->nlocal;
  all = owned + atom->nghost;
  volume.upload(host.volume);
  clear_contacts();
  held.reserve(owned);
  holding = false;
  sent = host.shared_nodes();
  sent_on_device.upload(sent);
}

DeviceAtoms DeviceNodes::atoms()
{
  auto *dual = static_cast<AtomKokkos *>(atom);
  dual->sync(Device, X_MASK | V_MASK | F_MASK | TAG_MASK | TYPE_MASK | MASK_MASK | RMASS_MASK);
  if (update->setupflag) setup_velocities.upload(host.setup_velocities);
  return {{dual->k_x.view<LMPDeviceType>()},
          {dual->k_v.view<LMPDeviceType>()},
          {dual->k_f.view<LMPDeviceType>()},
          dual->k_tag.view<LMPDeviceType>(),
          dual->k_type.view<LMPDeviceType>(),
          dual->k_mask.view<LMPDeviceType>(),
          dual->k_rmass.view<LMPDeviceType>(),
          volume,
          contacts,
          setup_velocities,
          update->setupflag != 0,
          host.contact_time(),
          mass_unit(lmp)};
}

void DeviceNodes::forces_changed()
{
  static_cast<AtomKokkos *>(atom)->modified(Device, F_MASK);
}

DeviceArray<EnergyVirial> DeviceNodes::begin_tally(const Tally &tally)
{
  if (tally.any()) tallies.assign(owned, EnergyVirial());
  return tallies;
}

void DeviceNodes::end_tally(const Tally &tally)
{
  if (!tally.any()) return;
  sums.start<EnergyVirial>("peridem:tally", owned, TallyKernel{tallies},
                           [&tally](const EnergyVirial &both_ends) {
                             EnergyVirial total{};
                             total.add(0.5, both_ends);
                             tally.add_to_totals(total);
                           });
  sums.fetch();
  if (!tally.by_atom()) return;
  const std::vector<EnergyVirial> by_node = tallies.download(owned);
  for (int i = 0; i < owned; ++i) tally.add_half_to_atom(i, by_node[i]);
}

void DeviceNodes::clear_contacts()
{
  contacts.assign(all, 0);
}

void DeviceNodes::hold_velocities()
{
  Kokkos::parallel_for("peridem:hold", DevicePolicy(0, owned), HoldKernel{atoms(), held});
  holding = true;
}

void DeviceNodes::fetch_contacts()
{
  const std::vector<int> counts = contacts.download(owned);
  std::copy(counts.begin(), counts.end(), host.contacts.begin());
  if (!holding) return;
  const std::vector<Vec3> velocities = held.download(owned);
  for (int i = 0; i < owned; ++i)
    if (counts[i] > 0) host.held[i].velocity = velocities[i];
}
