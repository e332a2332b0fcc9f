// SPDX-License-Identifier: GPL-2.0-only

// What the portable kernels know of the nodes.

#ifndef LMP_PERIDEM_SAMPLE_NODES_KOKKOS_H
#define LMP_PERIDEM_SAMPLE_NODES_KOKKOS_H

#include "atom_kokkos.h"
#include "peridem_measure_sums_kokkos.h"
#include "peridem_sample_families.h"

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
    KOKKOS_INLINE_FUNCTION void set(int i, const Vec3 &a) const
    {
      view(i, 0) = a.x;
      view(i, 1) = a.y;
      view(i, 2) = a.z;
    }
    KOKKOS_INLINE_FUNCTION void add(int i, const Vec3 &a) const { set(i, (*this)[i] + a); }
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

    ContactInputs inputs;
    int *contacts;
    const Vec3 *setup_velocities;    ///< null but in a set-up
    ContactTime time;
    double mass_unit;

    KOKKOS_INLINE_FUNCTION ContactNode node(int i) const { return inputs(i, mass_unit * rmass(i)); }
    /// The velocity that friction and damping see.
    KOKKOS_INLINE_FUNCTION Vec3 force_velocity(int i) const
    {
      return setup_velocities ? setup_velocities[i] : v[i];
    }
  };

  /// A Turnover, as kernels ask it.
  struct DeviceTurnover {
    int first_unsettled = 0, departures = 0;
    DeviceArray<int> rows;    ///< those of the owned nodes that were not to be settled

    KOKKOS_INLINE_FUNCTION bool settled(int i) const
    {
      return i < first_unsettled && !is_listed(rows.data(), departures, i);
    }
    /// The k-th index that is not settled.
    KOKKOS_INLINE_FUNCTION int index(int k) const
    {
      return k < departures ? rows[k] : first_unsettled + k - departures;
    }
  };

  /// After a reneighboring, a field's rows that are not settled are uploaded when a kernel first asks for the
  /// field. It comes back only if a kernel has written it, and the host fetches it.
  class DeviceNodes : protected Pointers {
   public:
    DeviceNodes(LAMMPS *lammps, Nodes &known);

    Nodes &host;
    DeviceSums sums;

    DeviceTurnover turnover;    ///< of the last reneighboring

    /// Before a reneighboring that leaves some nodes settled. From here to refresh(), only the other nodes'
    /// fields and memories come to the host.
    void begin_turnover(const Turnover &planned);
    bool is_turning_over() const { return turning_over; }
    /// Which nodes' memories a loop hands back now.
    DeviceTurnover leaving() const { return turning_over ? turnover : DeviceTurnover(); }
    /// After any reneighboring. All ranks call it.
    void refresh();

    /// The kernels' way to LAMMPS's arrays. It brings them up to date on the device.
    DeviceAtoms atoms();
    /// After a kernel that adds forces.
    void forces_changed();
    /// Brings those of LAMMPS's arrays to the host. `event` names that for a profiling tool, which sees no
    /// such copy where the host and the device have one memory.
    void fetch_atoms(unsigned mask, const char *event);
    /// Copies the first positions into an array on the device.
    void copy_positions(Vec3 *copy, int count);

    // These give a kernel the field's rows on the device.
    template <class T> const T *read(const Field<T> &field)
    {
      return reinterpret_cast<const T *>(current(*field.column).words.data());
    }
    template <class T> T *write(const Field<T> &field)
    {
      current(*field.column).newer = DEVICE;
      return const_cast<T *>(read(field));
    }

    /// For a kernel that sets all the rows that will be read. Nothing is uploaded.
    template <class T> T *overwrite(const Field<T> &field)
    {
      return reinterpret_cast<T *>(take_over(*field.column).words.data());
    }

    /// Sets all rows to zero on the device.
    void clear(const Column &column);
    /// Brings the owned nodes' values to the host.
    void fetch(Column &column);
    void changed_on_host(const Column &column) { mirror_of(column).newer = HOST; }

    // As in NodeFields. Of a field that a kernel wrote, only the rows that are sent pass through the host.
    void share(Column &column);
    void share(Ghosts when);

    /// Room for the energy and virial of each owned node's interactions, if the tally wants any.
    DeviceArray<EnergyVirial> begin_tally(const Tally &tally);
    /// If the tally wants any, this fetches all sums.
    void end_tally(const Tally &tally);

    // As in Backend
    void hold_velocities();
    void add_forces(const std::vector<NodeLoad> &forces);
    void carry(const UpperTriangle &change, const Vec3 &shift);
    bool has_outlying_nodes(const UpperTriangle &inverse, double distance);

   private:
    enum Newer { HOST, NEITHER, DEVICE };
    struct Mirror {
      DeviceArray<int> words;
      Newer newer = HOST;
      bool turned_over = false;    // whether only the settled rows are valid
    };

    int owned = 0, all = 0;         // nodes, at the last refresh()
    std::vector<Mirror> mirrors;    // by the columns' numbers
    std::vector<int> sent;          // the owned nodes that have ghosts
    std::vector<int> unsettled;     // the owned nodes of the turnover that has begun
    bool turning_over = false;
    DeviceArray<int> sent_on_device, outbox;
    DevicePatch<int> patch;
    DeviceArray<EnergyVirial> tallies;
    DeviceArray<NodeLoad> added;

    Mirror &mirror_of(const Column &column);
    Mirror &current(Column &column);
    Mirror &take_over(const Column &column);
    void fetch_rows(Column &column, const std::vector<int> &rows,
                    const DeviceArray<int> &on_device);
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
