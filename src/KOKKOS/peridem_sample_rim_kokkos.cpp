// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_sample_rim_kokkos.h"

#include "atom_masks.h"
#include "comm.h"
#include "domain.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  enum Zone : char { INNER, RIM, DEPARTING };

  /// The bounds are in fractions of the whole box.
  struct CensusKernel {
    DeviceAtoms atoms;
    DeviceArray<char> zones;
    UpperTriangle inverse;
    Vec3 corner;
    int dimension;
    double speed2;
    double own[3][2], inner[3][2];

    KOKKOS_INLINE_FUNCTION bool within(const double (&bounds)[3][2], const Vec3 &place) const
    {
      for (int axis = 0; axis < dimension; ++axis)
        if (!(place[axis] > bounds[axis][0] && place[axis] < bounds[axis][1])) return false;
      return true;
    }

    KOKKOS_INLINE_FUNCTION Rim::Census operator()(int i) const
    {
      const Vec3 place = inverse * (atoms.x[i] - corner);
      const Zone zone = within(inner, place) ? INNER : within(own, place) ? RIM : DEPARTING;
      zones[i] = zone;
      return {double(zone == RIM), double(zone == DEPARTING),
              norm2(atoms.v[i]) <= speed2 ? 0.0 : 1.0};    // NaN counts
    }
  };

  struct NodesToLend {
    DeviceAtoms atoms;
    DeviceArray<char> zones;
    int first_unsettled;

    template <class Take> KOKKOS_INLINE_FUNCTION void operator()(int i, Take take) const
    {
      if (i >= first_unsettled || zones[i] != INNER)
        take(Rim::Lent{{atoms.x[i], atoms.v[i]}, i, i < first_unsettled && zones[i] == DEPARTING});
    }
  };

  struct HoldMotionKernel {
    DeviceAtoms atoms;
    DeviceArray<Rim::Motion> held;

    KOKKOS_INLINE_FUNCTION void operator()(int i) const { held[i] = {atoms.x[i], atoms.v[i]}; }
  };

  struct RestoreMotionKernel {
    DeviceAtoms atoms;
    DeviceArray<Rim::Motion> held;

    KOKKOS_INLINE_FUNCTION void operator()(int i) const
    {
      atoms.x.set(i, held[i].x);
      atoms.v.set(i, held[i].v);
      atoms.f.set(i, {0, 0, 0});
    }
  };

  struct TakeBackKernel {
    DeviceAtoms atoms;
    DeviceVectors<DeviceAtoms::ViewOf<decltype(AtomKokkos::k_omega)>> omega;
    DeviceAtoms::ViewOf<decltype(AtomKokkos::k_radius)> radius;
    DeviceTurnover turnover;
    DeviceArray<Rim::Returned> returned;
    DeviceArray<Rim::Sphere> spheres;
    int owned;

    KOKKOS_INLINE_FUNCTION void operator()(int k) const
    {
      const int i = turnover.index(k);
      atoms.x.set(i, returned[k].motion.x);
      atoms.v.set(i, returned[k].motion.v);
      atoms.f.set(i, {0, 0, 0});
      atoms.rmass(i) = returned[k].mass;
      atoms.id(i) = returned[k].id;
      atoms.type(i) = returned[k].type;
      atoms.mask(i) = returned[k].mask;
      if (i >= owned) return;
      omega.set(i, spheres[k].omega);
      radius(i) = spheres[k].radius;
    }
  };

  /// Tells LAMMPS that the two sides agree, so that it copies neither.
  template <class... Duals> static void call_even(Duals &...arrays)
  {
    (void) std::initializer_list<int>{(arrays.clear_sync_state(), 0)...};
  }

  Rim::Census Rim::take_census(double fastest)
  {
    constexpr double ROUNDING = 1e-9;
    zones.reserve(atom->nlocal);
    CensusKernel kernel{device.atoms(),
                        zones,
                        UpperTriangle::of_box(domain->h_inv),
                        row(domain->boxlo, 0),
                        domain->dimension,
                        square(fastest),
                        {},
                        {}};
    double centre[3] = {0.5, 0.5, 0.5};
    for (int axis = 0; axis < domain->dimension; ++axis) {
      const bool tilted = domain->triclinic, periodic = domain->periodicity[axis];
      const double origin = domain->boxlo[axis], length = domain->prd[axis];
      const double lo = tilted ? domain->sublo_lamda[axis]
                               : (domain->sublo[axis] - origin) / length,
                   hi = tilted ? domain->subhi_lamda[axis]
                               : (domain->subhi[axis] - origin) / length;
      const double width = comm->cutghost[axis] / (tilted ? 1 : length);
      double *own = kernel.own[axis], *inner = kernel.inner[axis];
      own[0] = lo + ROUNDING;
      own[1] = hi - ROUNDING;
      inner[0] = own[0] + (periodic || lo > ROUNDING ? width : 0);
      inner[1] = own[1] - (periodic || hi < 1 - ROUNDING ? width : 0);
      centre[axis] = (inner[0] + inner[1]) / 2;
    }
    middle = row(centre, 0);
    return device.sums.wait_for<Census>("peridem:census", atom->nlocal, kernel);
  }

  // The settled nodes' motion is held in an array of the package's. So it survives where the host and the device
  // have one memory, and when LAMMPS enlarges its arrays, which copies them. All nodes of a triclinic box are
  // turned into fractions and back, since that rounds them in the plain styles too.
  void Rim::lend(int first_unsettled)
  {
    auto *dual = static_cast<AtomKokkos *>(atom);
    const int owned = atom->nlocal;
    dual->sync(Device, OMEGA_MASK | RADIUS_MASK);
    if (domain->triclinic) domain->x2lamda(owned);
    const std::vector<Lent> lent = picker.pick("peridem:lend", owned, owned,
                                               NodesToLend{device.atoms(), zones, first_unsettled});
    if (domain->triclinic) domain->lamda2x(owned);
    held.reserve(first_unsettled);
    Kokkos::parallel_for("peridem:hold motion", DevicePolicy(0, first_unsettled),
                         HoldMotionKernel{device.atoms(), held});

    // No torque acts. So a device has changed only the ghosts' angular velocities, radii and masses.
    call_even(dual->k_x, dual->k_v, dual->k_f, dual->k_omega, dual->k_torque, dual->k_radius,
              dual->k_rmass);
    dual->sync(Host, ALL_MASK);
    const Vec3 inside = domain->triclinic
        ? middle
        : row(domain->boxlo, 0) + UpperTriangle::of_box(domain->h) * middle;
    auto *x = reinterpret_cast<Vec3 *>(flat(atom->x)), *v = reinterpret_cast<Vec3 *>(flat(atom->v));
    std::fill_n(x, owned, inside);
    Turnover turnover;
    turnover.first_unsettled = first_unsettled;
    for (const Lent &node : lent) {
      x[node.index] = node.motion.x;
      v[node.index] = node.motion.v;
      if (node.departing) turnover.departed.push_back(node.index);
    }
    dual->modified(Host, X_MASK | V_MASK);
    device.begin_turnover(turnover);
  }

  void Rim::take_back()
  {
    auto *dual = static_cast<AtomKokkos *>(atom);
    const int owned = atom->nlocal, all = owned + atom->nghost;
    dual->sync(Host, ALL_MASK);
    if (domain->triclinic) domain->Domain::lamda2x(all);
    std::vector<Returned> nodes;
    std::vector<Sphere> of_owned;
    device.host.turnover.for_each(all, [&](int i) {
      nodes.push_back({{row(flat(atom->x), i), row(flat(atom->v), i)},
                       atom->rmass[i],
                       atom->tag[i],
                       atom->type[i],
                       atom->mask[i]});
      if (i < owned) of_owned.push_back({row(flat(atom->omega), i), atom->radius[i]});
    });
    returned.upload(nodes);
    spheres.upload(of_owned);

    call_even(dual->k_x, dual->k_v, dual->k_f, dual->k_omega, dual->k_torque, dual->k_radius,
              dual->k_rmass, dual->k_tag, dual->k_type, dual->k_mask);
    const DeviceAtoms atoms = device.atoms();
    Kokkos::parallel_for("peridem:restore motion", DevicePolicy(0, device.turnover.first_unsettled),
                         RestoreMotionKernel{atoms, held});
    Kokkos::parallel_for("peridem:take back", DevicePolicy(0, nodes.size()),
                         TakeBackKernel{atoms,
                                        {dual->k_omega.view<LMPDeviceType>()},
                                        dual->k_radius.view<LMPDeviceType>(),
                                        device.turnover,
                                        returned,
                                        spheres,
                                        owned});
    dual->modified(Device, X_MASK | V_MASK | F_MASK);
  }

}    // namespace PeriDEM
}    // namespace LAMMPS_NS
