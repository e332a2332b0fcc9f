// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_sample_nodes_kokkos.h"

#include "atom_masks.h"
#include "comm.h"
#include "domain.h"
#include "error.h"
#include "kokkos.h"
#include "update.h"

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace LAMMPS_NS {
namespace PeriDEM {

  struct GatherRowsKernel {
    DeviceArray<int> from, to, rows;
    std::size_t width;

    KOKKOS_INLINE_FUNCTION void operator()(int k) const
    {
      for (std::size_t n = 0; n < width; ++n) to[k * width + n] = from[rows[k] * width + n];
    }
  };

  struct CopyPositionsKernel {
    DeviceAtoms atoms;
    Vec3 *copy;

    KOKKOS_INLINE_FUNCTION void operator()(int i) const { copy[i] = atoms.x[i]; }
  };

  struct HoldKernel {
    DeviceAtoms atoms;
    Vec3 *held;

    KOKKOS_INLINE_FUNCTION void operator()(int i) const
    {
      if (atoms.contacts[i] > 0) held[i] = atoms.v[i];
    }
  };

  struct AddForcesKernel {
    DeviceAtoms atoms;
    DeviceArray<NodeLoad> forces;

    KOKKOS_INLINE_FUNCTION void operator()(int k) const
    {
      atoms.f.add(forces[k].node, forces[k].load);
    }
  };

  struct CarryKernel {
    DeviceAtoms atoms;
    const CellPlace *places;
    UpperTriangle change;
    Vec3 shift;

    KOKKOS_INLINE_FUNCTION void operator()(int i) const
    {
      atoms.x.add(i, change * places[i].centre + shift);
    }
  };

  struct OutlyingKernel {
    DeviceAtoms atoms;
    const CellPlace *places;
    UpperTriangle inverse;
    Vec3 corner;
    double distance;

    KOKKOS_INLINE_FUNCTION Count operator()(int i) const
    {
      const Vec3 from_centre = inverse * (atoms.x[i] - corner) - places[i].centre;
      return {largest_part(from_centre) < distance ? 0.0 : 1.0};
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

static std::size_t words_in_row(const Column &column)
{
  return column.row_size() / sizeof(int);
}

static int *words_from(Column &column, int row)
{
  return reinterpret_cast<int *>(column.row(row));
}

void DeviceNodes::begin_turnover(const Turnover &planned)
{
  for (std::size_t number = 0; number < mirrors.size(); ++number)
    if (mirrors[number].turned_over) current(host.column_numbered(number));

  host.turnover = planned;
  unsettled.clear();
  planned.for_each(owned, [this](int i) {
    unsettled.push_back(i);
  });
  turnover.first_unsettled = planned.first_unsettled;
  turnover.departures = planned.departed.size();
  turnover.rows.upload(unsettled);
  turning_over = true;
}

void DeviceNodes::refresh()
{
  if (!std::exchange(turning_over, false)) {
    fetch_atoms(ALL_MASK, "peridem:reneighboring");
    host.turnover = Turnover();
    turnover.first_unsettled = turnover.departures = 0;
  }
  owned = atom->nlocal;
  all = owned + atom->nghost;
  for (Mirror &mirror : mirrors) {
    if (host.turnover.is_total()) mirror.newer = HOST;
    mirror.turned_over = mirror.newer != HOST;
  }
  sent = host.shared_nodes();
  sent_on_device.upload(sent);
  clear(*host.contacts.column);
}

DeviceNodes::Mirror &DeviceNodes::mirror_of(const Column &column)
{
  if (column.number >= mirrors.size()) mirrors.resize(column.number + 1);
  return mirrors[column.number];
}

DeviceNodes::Mirror &DeviceNodes::current(Column &column)
{
  Mirror &mirror = mirror_of(column);
  const std::size_t width = words_in_row(column);
  if (mirror.newer == HOST) {
    mirror.words.upload(words_from(column, 0), all * width);
    mirror.newer = NEITHER;
  } else if (mirror.turned_over) {
    const int first = host.turnover.first_unsettled;
    mirror.words.upload(words_from(column, first), (all - first) * width, first * width);
    for (int i : host.turnover.departed)
      for (std::size_t n = 0; n < width; ++n) patch.add(i * width + n, words_from(column, i)[n]);
    patch.apply(mirror.words);
  }
  mirror.turned_over = false;
  return mirror;
}

DeviceNodes::Mirror &DeviceNodes::take_over(const Column &column)
{
  Mirror &mirror = mirror_of(column);
  mirror.words.reserve(all * words_in_row(column));
  mirror.newer = DEVICE;
  mirror.turned_over = false;
  return mirror;
}

void DeviceNodes::clear(const Column &column)
{
  take_over(column).words.assign(all * words_in_row(column), 0);
}

void DeviceNodes::fetch(Column &column)
{
  Mirror &mirror = mirror_of(column);
  if (mirror.newer != DEVICE) return;
  if (turning_over) return fetch_rows(column, unsettled, turnover.rows);
  current(column).words.download(words_from(column, 0), owned * words_in_row(column));
  mirror.newer = NEITHER;
}

void DeviceNodes::fetch_rows(Column &column, const std::vector<int> &rows,
                             const DeviceArray<int> &on_device)
{
  const Mirror &mirror = current(column);
  if (rows.empty()) return;
  const std::size_t width = words_in_row(column);
  outbox.reserve(rows.size() * width);
  Kokkos::parallel_for("peridem:gather", DevicePolicy(0, rows.size()),
                       GatherRowsKernel{mirror.words, outbox, on_device, width});
  const std::vector<int> outgoing = outbox.download(rows.size() * width);
  for (std::size_t k = 0; k < rows.size(); ++k)
    std::memcpy(column.row(rows[k]), &outgoing[k * width], column.row_size());
}

void DeviceNodes::share(Column &column)
{
  Mirror &mirror = mirror_of(column);
  if (mirror.newer != DEVICE) {
    host.share(column);
    changed_on_host(column);
    current(column);    // at once, since a kernel may have its pointer already
    return;
  }
  if (comm->nprocs == 1 && all == owned) return;
  const std::size_t width = words_in_row(column);
  fetch_rows(column, sent, sent_on_device);
  host.share(column);
  mirror.words.upload(words_from(column, owned), (all - owned) * width, owned * width);
}

void DeviceNodes::share(Ghosts when)
{
  for (Column *column : host.columns_shared(when)) share(*column);
}

DeviceAtoms DeviceNodes::atoms()
{
  auto *dual = static_cast<AtomKokkos *>(atom);
  const unsigned used = X_MASK | V_MASK | F_MASK | TAG_MASK | TYPE_MASK | MASK_MASK | RMASS_MASK;
  // Within a plain style's hook, LAMMPS takes the host's arrays for the newer ones. So they must be.
  if (lmp->kokkos->auto_sync) fetch_atoms(used, "peridem:fetch atoms");
  dual->sync(Device, used);
  return {{dual->k_x.view<LMPDeviceType>()},
          {dual->k_v.view<LMPDeviceType>()},
          {dual->k_f.view<LMPDeviceType>()},
          dual->k_tag.view<LMPDeviceType>(),
          dual->k_type.view<LMPDeviceType>(),
          dual->k_mask.view<LMPDeviceType>(),
          dual->k_rmass.view<LMPDeviceType>(),
          host.contact_inputs(*this),
          write(host.contacts),
          update->setupflag ? read(host.held_velocity) : nullptr,
          host.contact_time(),
          mass_unit(lmp)};
}

void DeviceNodes::forces_changed()
{
  static_cast<AtomKokkos *>(atom)->modified(Device, F_MASK);
}

void DeviceNodes::fetch_atoms(unsigned mask, const char *event)
{
  Kokkos::Profiling::markEvent(event);
  static_cast<AtomKokkos *>(atom)->sync(Host, mask);
}

void DeviceNodes::copy_positions(Vec3 *copy, int count)
{
  Kokkos::parallel_for("peridem:positions", DevicePolicy(0, count),
                       CopyPositionsKernel{atoms(), copy});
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

void DeviceNodes::hold_velocities()
{
  Kokkos::parallel_for("peridem:hold", DevicePolicy(0, owned),
                       HoldKernel{atoms(), write(host.held_velocity)});
}

void DeviceNodes::add_forces(const std::vector<NodeLoad> &forces)
{
  added.upload(forces);
  Kokkos::parallel_for("peridem:add forces", DevicePolicy(0, forces.size()),
                       AddForcesKernel{atoms(), added});
  forces_changed();
}

void DeviceNodes::carry(const UpperTriangle &change, const Vec3 &shift)
{
  Kokkos::parallel_for("peridem:carry", DevicePolicy(0, owned),
                       CarryKernel{atoms(), read(host.cell_place), change, shift});
  static_cast<AtomKokkos *>(atom)->modified(Device, X_MASK);
}

bool DeviceNodes::has_outlying_nodes(const UpperTriangle &inverse, double distance)
{
  return sums.wait_for<Count>("peridem:outlying", owned,
                              OutlyingKernel{atoms(), read(host.cell_place), inverse,
                                             row(domain->boxlo, 0), distance})
             .value > 0;
}
