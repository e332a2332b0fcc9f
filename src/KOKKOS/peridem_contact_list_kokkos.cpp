// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_contact_list_kokkos.h"

#include "neighbor.h"
#include "peridem_contact_list.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// Cubic cells over all space, which share some buckets. A bucket is a chain of nodes, in no order.
  struct Buckets {
    /// A power of two, for which the 27 cells around any one have different buckets.
    static constexpr int FEWEST = 256;

    const Vec3 *positions;
    DeviceArray<int> first, next;
    double inverse_size;
    unsigned count;

    /// The two factors are 5 and 25 modulo FEWEST, and otherwise arbitrary.
    static KOKKOS_INLINE_FUNCTION unsigned code(unsigned x, unsigned y, unsigned z)
    {
      return x + 0x9E377905U * y + 0x85EBCA19U * z;
    }

    KOKKOS_INLINE_FUNCTION unsigned code_of(int i) const
    {
      constexpr double FARTHEST = 1e15;    // which also stands for NaN
      unsigned cell[3];
      for (int axis = 0; axis < 3; ++axis)
        cell[axis] = std::int64_t(
            std::floor(larger(smaller(positions[i][axis] * inverse_size, FARTHEST), -FARTHEST)));
      return code(cell[0], cell[1], cell[2]);
    }

    /// As a kernel, it puts each node into its bucket.
    KOKKOS_INLINE_FUNCTION void operator()(int i) const
    {
      next[i] = Kokkos::atomic_exchange(&first[code_of(i) & (count - 1)], i);
    }

    /// Visits each node within a cell's size of node i once, and some others.
    template <class Visit> KOKKOS_INLINE_FUNCTION void for_each_around(int i, Visit visit) const
    {
      const unsigned corner = code_of(i) - code(1, 1, 1);
      for (unsigned k = 0; k < 27; ++k)
        for (int j = first[(corner + code(k % 3, k / 3 % 3, k / 9)) & (count - 1)]; j >= 0;
             j = next[j])
          if (j != i) visit(j);
    }
  };

  /// Fills one node's row.
  struct SearchKernel {
    struct Sums {
      double listed, crowded;    ///< partners in rows, and nodes whose rows are too short
    };

    DeviceAtoms atoms;
    DeviceContacts rows;
    Buckets buckets;
    DeviceBonds bonds;
    DeviceArray<ContactCoefficients> by_types;
    DeviceArray<Period> periods;
    DeviceArray<Exclusion> exclusions;
    const Vec3 *reference;
    const tagint *grain;
    const int *batch;
    int types, exclusion_count, room;
    double skin, reach2;
    bool self, any_bonds;

    KOKKOS_INLINE_FUNCTION bool excluded(int i, int j, bool same_grain) const
    {
      for (int k = 0; k < exclusion_count; ++k)
        if (exclusions[k].covers({atoms.type(i), atoms.mask(i)}, {atoms.type(j), atoms.mask(j)},
                                 same_grain))
          return true;
      return false;
    }

    KOKKOS_INLINE_FUNCTION void insert(int i, int length, int j, double rest_length) const
    {
      int k = length;
      for (; k > 0 && atoms.id(rows.partner[rows.entry(i, k - 1)]) > atoms.id(j); --k) {
        rows.partner[rows.entry(i, k)] = rows.partner[rows.entry(i, k - 1)];
        rows.rest_length[rows.entry(i, k)] = rows.rest_length[rows.entry(i, k - 1)];
      }
      rows.partner[rows.entry(i, k)] = j;
      rows.rest_length[rows.entry(i, k)] = rest_length;
    }

    KOKKOS_INLINE_FUNCTION Sums operator()(int i) const
    {
      if (any_bonds) bonds.has_lost_one[i] = 0;
      const Vec3 here = buckets.positions[i];
      int close = 0, length = 0;
      buckets.for_each_around(i, [&](int j) {
        const double distance2 = norm2(here - buckets.positions[j]);
        if (!(distance2 < reach2)) return;
        const bool same_grain = grain[i] == grain[j] && batch[i] == batch[j];
        if (same_grain && !self) return;
        const double rest_length = rest_length_of(
            by_types[(atoms.type(i) - 1) * types + atoms.type(j) - 1].radius,
            same_grain ? norm2(periods[batch[i]].nearest(reference[j] - reference[i])) : HUGE_VAL);
        if (!could_touch(rest_length, distance2, skin) || excluded(i, j, same_grain)) return;
        ++close;
        if (length == room || (same_grain && any_bonds && bonds.bonded(i, atoms.id(j)))) return;
        insert(i, length++, j, rest_length);
      });
      rows.length[i] = length;
      return {double(length), close > room ? 1.0 : 0.0};
    }
  };

  /// Repeats the search for each node that has lost a bond.
  struct FreeKernel {
    SearchKernel search;

    KOKKOS_INLINE_FUNCTION void operator()(int i) const
    {
      if (search.bonds.has_lost_one[i]) search(i);
    }
  };

  /// Offers each touching pair once.
  struct TouchingPairs {
    DeviceAtoms atoms;
    DeviceContacts rows;
    int owned;

    template <class Take> KOKKOS_INLINE_FUNCTION void operator()(int i, Take take) const
    {
      rows.for_each_touching(atoms, i, [&](int j, double rest_length, const Vec3 &) {
        const bool lower = atoms.id(i) < atoms.id(j);
        if (lower || j >= owned) take(ContactPair{lower ? i : j, lower ? j : i, rest_length});
      });
    }
  };

  DeviceContactList::DeviceContactList(LAMMPS *lammps, const Sample &known, DeviceNodes &nodes,
                                       const DeviceTiles &bonds) :
      Pointers(lammps),
      sample(known), device(nodes), tiles(bonds), travel(nodes)
  {
    by_types.upload(std::vector<ContactCoefficients>(sample.contact.begin(), sample.contact.end()));
  }

  void DeviceContactList::upload_rules()
  {
    std::vector<Period> of_batches;
    of_batches.reserve(sample.nodes.batches.size());
    for (const Batch &batch : sample.nodes.batches) of_batches.push_back(batch.period);
    periods.upload(of_batches);
    const std::vector<Exclusion> asked = exclusions_of(lmp);
    exclusions.upload(asked);
    exclusion_count = asked.size();
  }

  void DeviceContactList::refresh()
  {
    if (sample.nodes.turnover.is_total()) upload_rules();
    skin = smaller(neighbor->skin, sample.largest_contact_radius() / 2);
    for (buckets = Buckets::FEWEST; buckets < atom->nlocal + atom->nghost;) buckets *= 2;
    rows.stride = std::size_t(atom->nlocal / SlicedRows::SLICE + 1) * SlicedRows::SLICE;
    rows.length.reserve(atom->nlocal);
    next_in_bucket.reserve(atom->nlocal + atom->nghost);
    build();
  }

  SearchKernel DeviceContactList::search_kernel() const
  {
    const double reach = sample.largest_contact_radius() + skin;
    return {device.atoms(),
            rows,
            {travel.origins(), first_in_bucket, next_in_bucket, 1 / reach, unsigned(buckets)},
            tiles.bonds,
            by_types,
            periods,
            exclusions,
            device.read(sample.nodes.reference),
            device.read(sample.nodes.grain),
            device.read(sample.nodes.batch),
            sample.contact.types(),
            exclusion_count,
            room,
            skin,
            square(reach),
            sample.self_contact,
            sample.bond_model != nullptr};
  }

  void DeviceContactList::build()
  {
    travel.start(atom->nlocal + atom->nghost);
    first_in_bucket.assign(buckets, -1);
    Kokkos::parallel_for("peridem:buckets", DevicePolicy(0, atom->nlocal + atom->nghost),
                         search_kernel().buckets);
    for (bool crowded = true; crowded;) {
      rows.partner.reserve(room * rows.stride);
      rows.rest_length.reserve(room * rows.stride);
      const auto sums =
          device.sums.wait_for<SearchKernel::Sums>("peridem:search", atom->nlocal, search_kernel());
      ends = sums.listed;
      crowded = sums.crowded > 0;
      if (crowded) room += room / 2;
    }
  }

  void DeviceContactList::update_rows()
  {
    if (travel.too_far()) return build();
    if (!sample.bond_model || !sample.self_contact || sample.bonds.just_broken.empty()) return;
    ends += sample.bonds.just_broken.size();
    Kokkos::parallel_for("peridem:freed", DevicePolicy(0, atom->nlocal),
                         FreeKernel{search_kernel()});
  }

  ContactPairs DeviceContactList::touching_now() const
  {
    ContactPairs found = touching_pairs.pick("peridem:touching", atom->nlocal, ends,
                                             TouchingPairs{device.atoms(), rows, atom->nlocal});
    sort_by_ids(found, atom->tag);
    return found;
  }

}    // namespace PeriDEM
}    // namespace LAMMPS_NS
