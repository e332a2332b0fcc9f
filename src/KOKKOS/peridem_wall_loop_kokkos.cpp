// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_wall_loop_kokkos.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace LAMMPS_NS {
namespace PeriDEM {

  /// Gives each node its place in the list of contacts.
  struct PlaceWallContactsKernel {
    using value_type = int;

    DeviceAtoms atoms;
    DeviceArray<ContactCoefficients> by_type;
    WallSet walls;
    int groupbit;
    DeviceArray<int> first_contact;

    KOKKOS_INLINE_FUNCTION void operator()(int i, int &total, bool final) const
    {
      const double range = wall_range(walls.law, by_type[atoms.type(i)]);
      if (final && i == 0) first_contact[0] = 0;
      if ((atoms.mask(i) & groupbit) && range > 0) total += walls.within(range, atoms.x[i]);
      if (final) first_contact[i + 1] = total;
    }
  };

  struct TouchWallsKernel {
    DeviceAtoms atoms;
    DeviceWallContacts touching;
    WallSet walls;
    DeviceArray<HalfSpace> sides;
    DeviceArray<double> corrections;

    KOKKOS_INLINE_FUNCTION void operator()(int i) const
    {
      const int first = touching.contacts.first[i], count = touching.contacts.first[i + 1] - first;
      if (count == 0) return;
      const ContactCoefficients c = touching.by_type[atoms.type(i)];
      WallContact *contacts = &touching.contacts.items[first];
      atoms.contacts[i] += walls.touch(i, atoms.x[i], atoms.volume[i], c, contacts, &sides[first],
                                       &corrections[first]);
      for (int k = 0; c.remembers() && k < count; ++k)
        contacts[k].memory = touching.earlier.recall(i, &WallContact::wall, contacts[k].wall);
    }
  };

  /// Returns the load on one wall, whose forces it adds. No node touches a wall twice.
  struct WallKernel {
    DeviceAtoms atoms;
    DeviceWallContacts touching;
    int wall;

    KOKKOS_INLINE_FUNCTION WallLoad operator()(int k) const
    {
      WallContact &contact = touching.contacts.items[k];
      if (contact.wall != wall) return {};
      const int i = contact.node;
      const ContactCoefficients c = touching.by_type[atoms.type(i)];
      contact.resist(c, touching.poses[wall], atoms.mass(i), atoms.contacts[i],
                     atoms.force_velocity(i), atoms.time);
      atoms.f.add(i, contact.force);
      return contact.load(c, touching.poses[wall].rounders);
    }
  };

  struct WallPowerKernel {
    DeviceAtoms atoms;
    DeviceWallContacts touching;

    KOKKOS_INLINE_FUNCTION WallPower operator()(int k) const
    {
      const WallContact &contact = touching.contacts.items[k];
      return contact.power(touching.poses[contact.wall], atoms.v[contact.node]);
    }
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

DeviceWallLoop::DeviceWallLoop(LAMMPS *lammps, DeviceNodes &known, Sample &sample,
                               WallModel model) :
    WallLoop(lammps, sample, std::move(model)),
    device(known)
{
  touching.by_type.upload(coefficients);
}

void DeviceWallLoop::refresh()
{
  if (!remembers) return;
  std::vector<WallContact> known;
  WallContact contact{};
  for (contact.node = 0; contact.node < atom->nlocal; ++contact.node)
    for (contact.wall = 0; contact.wall < int(walls.size()); ++contact.wall) {
      contact.memory = history.recall(contact.node, names[contact.wall]);
      if (!contact.memory.blank()) known.push_back(contact);
    }
  touching.contacts.upload(known, atom->nlocal);
}

void DeviceWallLoop::find_touching(int groupbit)
{
  const DeviceAtoms atoms = device.atoms();
  const DevicePolicy owned(0, atom->nlocal);
  touching.poses.upload(poses());
  const WallSet set = wall_set(touching.poses.data(), 0, walls.size());

  std::swap(touching.contacts, touching.earlier);
  touching.contacts.first.reserve(atom->nlocal + 1);
  touching.contacts.count = 0;
  Kokkos::parallel_scan(
      "peridem:wall places", owned,
      PlaceWallContactsKernel{atoms, touching.by_type, set, groupbit, touching.contacts.first},
      touching.contacts.count);
  touching.contacts.items.reserve(touching.contacts.count);
  sides.reserve(touching.contacts.count);
  corrections.reserve(touching.contacts.count);
  Kokkos::parallel_for("peridem:wall springs", owned,
                       TouchWallsKernel{atoms, touching, set, sides, corrections});
}

std::vector<WallLoad> DeviceWallLoop::apply()
{
  const DeviceAtoms atoms = device.atoms();
  std::vector<WallLoad> loads(walls.size());
  for (int w = 0; w < int(walls.size()); ++w)
    loads[w] =
        add_up<WallLoad>("peridem:wall", touching.contacts.count, WallKernel{atoms, touching, w});
  device.forces_changed();
  return loads;
}

WallPower DeviceWallLoop::power()
{
  touching.poses.upload(poses());
  return add_up<WallPower>("peridem:wall power", touching.contacts.count,
                           WallPowerKernel{device.atoms(), touching});
}

void DeviceWallLoop::for_each_contact(const std::function<void(const WallContact &)> &visit) const
{
  for (const WallContact &contact : touching.contacts.items.download(touching.contacts.count))
    visit(contact);
}
