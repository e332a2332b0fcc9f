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
      const double radius = by_type[atoms.type(i)].radius;
      if (final && i == 0) first_contact[0] = 0;
      if ((atoms.mask(i) & groupbit) && radius > 0) total += walls.within(radius, atoms.x[i]);
      if (final) first_contact[i + 1] = total;
    }
  };

  struct TouchWallsKernel {
    DeviceAtoms atoms;
    DeviceWallContacts touching;
    WallSet walls;
    DeviceArray<int> first_contact;
    DeviceArray<HalfSpace> sides;
    DeviceArray<double> corrections;

    KOKKOS_INLINE_FUNCTION void operator()(int i) const
    {
      const int first = first_contact[i];
      if (first_contact[i + 1] == first) return;
      atoms.contacts[i] +=
          walls.touch(i, atoms.x[i], atoms.volume[i], touching.by_type[atoms.type(i)],
                      &touching.contacts[first], &sides[first], &corrections[first]);
    }
  };

  /// Returns the load on one wall, whose forces it adds. No node touches a wall twice.
  struct WallKernel {
    DeviceAtoms atoms;
    DeviceWallContacts touching;
    int wall;

    KOKKOS_INLINE_FUNCTION WallLoad operator()(int k) const
    {
      WallContact &contact = touching.contacts[k];
      if (contact.wall != wall) return {};
      const int i = contact.node;
      const ContactCoefficients c = touching.by_type[atoms.type(i)];
      contact.resist(c, touching.poses[wall], atoms.mass(i), atoms.contacts[i],
                     atoms.force_velocity(i), atoms.dt);
      atoms.f.add(i, contact.force);
      return contact.load(c);
    }
  };

  struct WallPowerKernel {
    DeviceAtoms atoms;
    DeviceWallContacts touching;

    KOKKOS_INLINE_FUNCTION WallPower operator()(int k) const
    {
      const WallContact &contact = touching.contacts[k];
      return contact.power(touching.poses[contact.wall], atoms.v[contact.node]);
    }
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

DeviceWallLoop::DeviceWallLoop(LAMMPS *lammps, DeviceNodes &known, const std::vector<Wall> &given,
                               std::vector<ContactCoefficients> by_type, const Space &space) :
    WallLoop(lammps, known.host, given, std::move(by_type), space),
    device(known)
{
  touching.by_type.upload(coefficients);
}

void DeviceWallLoop::find_touching(int groupbit)
{
  const DeviceAtoms atoms = device.atoms();
  const DevicePolicy owned(0, atom->nlocal);
  touching.poses.upload(poses());
  const WallSet set{touching.poses.data(), 0, int(walls.size()), thickness};

  first_contact.reserve(atom->nlocal + 1);
  touching.count = 0;
  Kokkos::parallel_scan(
      "peridem:wall places", owned,
      PlaceWallContactsKernel{atoms, touching.by_type, set, groupbit, first_contact},
      touching.count);
  touching.contacts.reserve(touching.count);
  sides.reserve(touching.count);
  corrections.reserve(touching.count);
  Kokkos::parallel_for("peridem:wall springs", owned,
                       TouchWallsKernel{atoms, touching, set, first_contact, sides, corrections});
}

std::vector<WallLoad> DeviceWallLoop::apply()
{
  const DeviceAtoms atoms = device.atoms();
  std::vector<WallLoad> loads(walls.size());
  for (int w = 0; w < int(walls.size()); ++w)
    loads[w] = add_up<WallLoad>("peridem:wall", touching.count, WallKernel{atoms, touching, w});
  device.forces_changed();
  return loads;
}

WallPower DeviceWallLoop::power()
{
  touching.poses.upload(poses());
  return add_up<WallPower>("peridem:wall power", touching.count,
                           WallPowerKernel{device.atoms(), touching});
}

void DeviceWallLoop::for_each_contact(const std::function<void(const WallContact &)> &visit) const
{
  for (const WallContact &contact : touching.contacts.download(touching.count)) visit(contact);
}
