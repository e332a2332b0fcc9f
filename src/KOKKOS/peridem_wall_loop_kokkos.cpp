// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_wall_loop_kokkos.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace LAMMPS_NS {
namespace PeriDEM {

  /// Counts each node's contacts, and gives them their place in the list.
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
      const int count = (atoms.mask(i) & groupbit) && range > 0 ? walls.within(range, atoms.x[i])
                                                                : 0;
      total += count;
      if (!final) return;
      first_contact[i + 1] = total;
      atoms.contacts[i] += count;
    }
  };

  struct WallContactCountKernel {
    struct Sums {
      double count;
    };

    DeviceArray<int> first_contact;
    int nodes;

    KOKKOS_INLINE_FUNCTION Sums operator()(int) const { return {double(first_contact[nodes])}; }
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
      walls.touch(i, atoms.x[i], atoms.volume[i], c, contacts, &sides[first], &corrections[first]);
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
  touching.poses.send(poses());
  std::swap(touching.contacts, touching.earlier);
  touching.contacts.first.reserve(atom->nlocal + 1);
  Kokkos::parallel_scan("peridem:wall places", DevicePolicy(0, atom->nlocal),
                        PlaceWallContactsKernel{device.atoms(), touching.by_type,
                                                wall_set(touching.poses.data(), 0, walls.size()),
                                                groupbit, touching.contacts.first});
  stage = COUNTING;
  device.sums.start<WallContactCountKernel::Sums>(
      "peridem:wall count", atom->nlocal > 0,
      WallContactCountKernel{touching.contacts.first, atom->nlocal},
      [this](const WallContactCountKernel::Sums &sums) {
        touching.contacts.count = sums.count;
        stage = COUNTED;
      });
}

// The count has usually come with the bonds' sums.
void DeviceWallLoop::find_springs()
{
  if (stage == FOUND) return;
  if (stage == COUNTING) device.sums.fetch();
  stage = FOUND;
  touching.contacts.items.reserve(touching.contacts.count);
  sides.reserve(touching.contacts.count);
  corrections.reserve(touching.contacts.count);
  Kokkos::parallel_for("peridem:wall springs", DevicePolicy(0, atom->nlocal),
                       TouchWallsKernel{device.atoms(), touching,
                                        wall_set(touching.poses.data(), 0, walls.size()), sides,
                                        corrections});
}

void DeviceWallLoop::apply(std::vector<WallLoad> &loads)
{
  find_springs();
  const DeviceAtoms atoms = device.atoms();
  for (int w = 0; w < int(walls.size()); ++w)
    device.sums.start<WallLoad>("peridem:wall", touching.contacts.count,
                                WallKernel{atoms, touching, w}, [&loads, w](const WallLoad &load) {
                                  loads[w] = load;
                                });
  device.forces_changed();
}

void DeviceWallLoop::power(const Receiver<WallPower> &then)
{
  touching.poses.send(poses());
  device.sums.start<WallPower>("peridem:wall power", touching.contacts.count,
                               WallPowerKernel{device.atoms(), touching}, then);
}

void DeviceWallLoop::for_each_contact(const std::function<void(const WallContact &)> &visit) const
{
  for (const WallContact &contact : touching.contacts.items.download(touching.contacts.count))
    visit(contact);
}
