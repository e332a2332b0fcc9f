// SPDX-License-Identifier: GPL-2.0-only

// What the portable kernels know of the nodes.

#ifndef LMP_PERIDEM_SAMPLE_NODES_KOKKOS_H
#define LMP_PERIDEM_SAMPLE_NODES_KOKKOS_H

#include "atom_kokkos.h"
#include "peridem_measure_sums_kokkos.h"
#include "peridem_sample_nodes.h"

#include <numeric>
#include <utility>

namespace LAMMPS_NS {
namespace PeriDEM {

  /// One of LAMMPS's per-atom arrays of three, whose type and layout differ between versions.
  template <class View> struct DeviceVectors {
    View view;

    KOKKOS_INLINE_FUNCTION Vec3 operator[](int i) const
    {
      return {view(i, 0), view(i, 1), view(i, 2)};
    }
    KOKKOS_INLINE_FUNCTION void add(int i, const Vec3 &a) const
    {
      view(i, 0) += a.x;
      view(i, 1) += a.y;
      view(i, 2) += a.z;
    }
  };

  /// The arrays that the kernels read and write.
  struct DeviceAtoms {
    template <class Dual>
    using ViewOf =
        typename std::decay<decltype(std::declval<Dual &>().template view<LMPDeviceType>())>::type;

    DeviceVectors<ViewOf<decltype(AtomKokkos::k_x)>> x;
    DeviceVectors<ViewOf<decltype(AtomKokkos::k_v)>> v;
    DeviceVectors<ViewOf<decltype(AtomKokkos::k_f)>> f;
    ViewOf<decltype(AtomKokkos::k_tag)> id;
    ViewOf<decltype(AtomKokkos::k_type)> type;
    ViewOf<decltype(AtomKokkos::k_mask)> mask;
    ViewOf<decltype(AtomKokkos::k_rmass)> rmass;

    DeviceArray<double> volume;
    DeviceArray<int> contacts;
    DeviceArray<Vec3> setup_velocities;
    bool in_setup;
    ContactTime time;
    double mass_unit;

    KOKKOS_INLINE_FUNCTION double mass(int i) const { return mass_unit * rmass(i); }
    /// The one that friction and damping see.
    KOKKOS_INLINE_FUNCTION Vec3 force_velocity(int i) const
    {
      return in_setup ? setup_velocities[i] : v[i];
    }
  };

  /// An item for each contact of each owned node, with the node's together.
  template <class Item> struct DeviceRows {
    DeviceArray<int> first;    ///< for each node, and one more
    DeviceArray<Item> items;
    int count = 0;

    /// From items that are in the order of their nodes.
    void upload(const std::vector<Item> &sorted, int nodes)
    {
      std::vector<int> starts(nodes + 1, 0);
      for (const Item &item : sorted) ++starts[item.node + 1];
      std::partial_sum(starts.begin(), starts.end(), starts.begin());
      first.upload(starts);
      items.upload(sorted);
      count = sorted.size();
    }

    /// What the node's contact with that partner remembers.
    KOKKOS_INLINE_FUNCTION ContactMemory recall(int i, int Item::*whom, int partner) const
    {
      for (int k = first[i]; k < first[i + 1]; ++k)
        if (items[k].*whom == partner) return items[k].memory;
      return {};
    }
  };

  template <class T> struct GatherKernel {
    DeviceArray<T> from, to;
    DeviceArray<int> index;

    KOKKOS_INLINE_FUNCTION void operator()(int k) const { to[k] = from[index[k]]; }
  };

  class DeviceNodes : protected Pointers {
   public:
    DeviceNodes(LAMMPS *lammps, Nodes &known);

    Nodes &host;
    DeviceSums sums;

    /// After a reneighboring. All ranks call it.
    void refresh();

    /// The only way to LAMMPS's arrays. It brings them up to date on the device.
    DeviceAtoms atoms();
    /// After a kernel that adds forces.
    void forces_changed();

    /// Copies each owned node's element to its ghosts. Only those elements pass through the host, in `relay`.
    template <class T>
    void share(DeviceArray<T> &values, DeviceArray<T> &outbox, std::vector<T> &relay)
    {
      outbox.reserve(sent.size());
      Kokkos::parallel_for("peridem:share", DevicePolicy(0, sent.size()),
                           GatherKernel<T>{values, outbox, sent_on_device});
      const std::vector<T> outgoing = outbox.download(sent.size());
      relay.resize(atom->nlocal + atom->nghost);
      for (std::size_t k = 0; k < sent.size(); ++k) relay[sent[k]] = outgoing[k];
      host.share(relay);
      values.upload(relay.data() + atom->nlocal, atom->nghost, atom->nlocal);
    }
    void share_contacts() { share(contacts, contacts_outbox, host.contacts); }

    /// Room for the energy and virial of each owned node's interactions, if the tally wants any.
    DeviceArray<EnergyVirial> begin_tally(const Tally &tally);
    /// If it does, this fetches all sums.
    void end_tally(const Tally &tally);

    void clear_contacts();
    void hold_velocities();
    void fetch_contacts();

   private:
    int owned = 0, all = 0;    // at the last refresh()
    DeviceArray<double> volume;
    DeviceArray<int> contacts, contacts_outbox, sent_on_device;
    DeviceArray<Vec3> setup_velocities, held;
    DeviceArray<EnergyVirial> tallies;
    std::vector<int> sent;
    bool holding = false;    // whether `held` is newer than the host's
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
