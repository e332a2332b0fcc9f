// SPDX-License-Identifier: GPL-2.0-only

// Highway compiles this file once for each instruction set, and picks one at run time.

#include "peridem_bond_kernel.h"

#include "peridem_util_tuning.h"

#include <cstddef>
#include <type_traits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "peridem_bond_kernel.cpp"
#include "peridem_util_simd.h"

HWY_BEFORE_NAMESPACE();
namespace LAMMPS_NS {
namespace PeriDEM {
  namespace HWY_NAMESPACE {

#include "peridem_bond_stages.h"

    template <bool WEIGHTED, Lengths FORM>
    HWY_INLINE int *sum_simple_groups(const BondRows &bonds, TileSpace &space, int *failures)
    {
      return bonds.indexed()
          ? sum_groups<BOND_FORCES, WEIGHTED, false, true, FORM>(bonds, nullptr, space, failures)
          : sum_groups<BOND_FORCES, WEIGHTED, false, false, FORM>(bonds, nullptr, space, failures);
    }

    // A tile with weights is never packed.
    int *sum_any_groups(const BondRows &bonds, const Period *period, TileSpace &space,
                        int *failures)
    {
      if (period || !bonds.simple_limits())
        return sum_groups<BOND_FORCES, true, true, true, EITHER>(bonds, period, space, failures);
      if (bonds.packed()) return sum_simple_groups<false, PACKED>(bonds, space, failures);
      return bonds.weight.uniform() ? sum_simple_groups<false, PLAIN>(bonds, space, failures)
                                    : sum_simple_groups<true, PLAIN>(bonds, space, failures);
    }

    void load_slots(const double *x, const double *f, const int *index, int slots,
                    TileSpace &HWY_RESTRICT space)
    {
      for (int s = 0; s < slots; ++s) {
        space.position[s] = {row(x, index[s]), 0};
        prefetch(f + 3 * std::size_t(index[s]));    // it arrives while the kernel works
      }
    }

    void unload_slots(double *HWY_RESTRICT f, const int *index, const char *member, int slots,
                      TileSpace &HWY_RESTRICT space)
    {
      const PointTag d;
      for (int s = 0; s < slots; ++s) {
        Point &lower = space.from_lower[s], &higher = space.from_higher[s];
        if (member[s]) add_to_row(f, index[s], lower.value + higher.value);
        for (int first = 0; first < 3; first += POINT_LANES) {
          hn::Store(hn::Zero(d), d, &lower.value.x + first);
          hn::Store(hn::Zero(d), d, &higher.value.x + first);
        }
      }
    }

    HWY_INLINE void add_to_slots(const Real *terms, const std::uint16_t *row,
                                 const std::uint16_t *partner, EnergyVirial *by_slot)
    {
      for (int k = 0; k < EnergyVirial::COUNT; ++k) {
        double values[LANES];
        hn::StoreU(terms[k], Tag(), values);
        for (int lane = 0; lane < LANES; ++lane) {
          if (partner[lane] / SLOT_SCALE >= MOST_SLOTS) continue;
          by_slot[row[lane / HALF] / SLOT_SCALE].sum[k] += values[lane];
          by_slot[partner[lane] / SLOT_SCALE].sum[k] += values[lane];
        }
      }
    }

    /// The first TERMS sums. The compiler drops the work for the others.
    template <int TERMS>
    HWY_INLINE EnergyVirial tally_terms(const BondRows &bonds, const Period *period,
                                        const TileSpace &space, bool states, EnergyVirial *by_slot)
    {
      const Tag d;
      const Real one = hn::Set(d, 1.0);
      const double *points = &space.position[0].value.x;
      const Reader<false> weights(bonds.weight);
      const LengthReader<EITHER> lengths(bonds);
      Real totals[TERMS];
      for (Real &total : totals) total = hn::Zero(d);

      for (int entry = 0; entry < GROUP * bonds.groups; entry += LANES) {
        const std::uint16_t *own = &bonds.row[entry / HALF];
        const Points offset = offsets(points, own, &bonds.partner[entry], period);
        const Real distance = hn::Sqrt(distance_squared(offset));
        const Real stored = lengths[entry];
        const Mask intact = hn::Zero(d) < stored;
        const Real inverse = hn::IfThenElse(intact, stored, one);
        Real pull = hn::IfThenElseZero(intact, bond_pull(inverse, one / distance));
        Real energy = bond_strain_energy(pull * distance, inverse);
        if (states) {
          const Points both = both_states(&space.state[0].value.x, own, &bonds.partner[entry]);
          energy = state_energy(both.x, both.y, pull * distance, inverse);
          pull = hn::IfThenElseZero(intact, state_pull(both.x, both.y, inverse, one / distance));
        }
        const Real push = hn::Neg(pull * weights[entry]);
        const Real x = push * offset.x, y = push * offset.y, z = push * offset.z;
        const Real terms[EnergyVirial::COUNT] = {hn::Set(d, 0.5) * weights[entry] * energy,
                                                 offset.x * x,
                                                 offset.y * y,
                                                 offset.z * z,
                                                 offset.x * y,
                                                 offset.x * z,
                                                 offset.y * z};
        for (int k = 0; k < TERMS; ++k) totals[k] = totals[k] + offset.w * terms[k];
        if (by_slot) add_to_slots(terms, own, &bonds.partner[entry], by_slot);
      }

      EnergyVirial tally{};
      for (int k = 0; k < TERMS; ++k) tally.sum[k] = hn::GetLane(hn::SumOfLanes(d, totals[k]));
      return tally;
    }

    EnergyVirial tally_groups(const BondRows &bonds, const Period *period, const TileSpace &space,
                              bool states, bool virial, EnergyVirial *by_slot)
    {
      return virial || by_slot
          ? tally_terms<EnergyVirial::COUNT>(bonds, period, space, states, by_slot)
          : tally_terms<1>(bonds, period, space, states, nullptr);
    }

    // The product is 1 + 2^-29 + 2^-60, and rounding it loses the last term.
    bool fuses()
    {
      static volatile double factor = 1 + 1.0 / (1 << 30), rounded = 1 + 1.0 / (1 << 29);
      return factor * factor - rounded != 0;
    }

    const char *target_name()
    {
      return hwy::TargetName(HWY_TARGET);
    }

  }    // namespace HWY_NAMESPACE
}    // namespace PeriDEM
}    // namespace LAMMPS_NS
HWY_AFTER_NAMESPACE();

#if HWY_ONCE

namespace LAMMPS_NS {
namespace PeriDEM {

  HWY_EXPORT(sum_any_groups);
  HWY_EXPORT(load_slots);
  HWY_EXPORT(unload_slots);
  HWY_EXPORT(tally_groups);
  HWY_EXPORT(fuses);
  HWY_EXPORT(target_name);

  int sum_bonds(const BondRows &bonds, const Period *period, TileSpace &space, int *failures)
  {
    return HWY_DYNAMIC_DISPATCH(sum_any_groups)(bonds, period, space, failures) - failures;
  }

  void load_positions(const double *x, const double *f, const int *index, int slots,
                      TileSpace &space)
  {
    HWY_DYNAMIC_DISPATCH(load_slots)(x, f, index, slots, space);
  }

  void unload_forces(double *f, const int *index, const char *member, int slots, TileSpace &space)
  {
    HWY_DYNAMIC_DISPATCH(unload_slots)(f, index, member, slots, space);
  }

  EnergyVirial tally_bonds(const BondRows &bonds, const Period *period, const TileSpace &space,
                           bool states, bool virial, EnergyVirial *by_slot)
  {
    return HWY_DYNAMIC_DISPATCH(tally_groups)(bonds, period, space, states, virial, by_slot);
  }

  bool bond_kernel_fuses()
  {
    return HWY_DYNAMIC_DISPATCH(fuses)();
  }

  const char *bond_kernel_target()
  {
    return HWY_DYNAMIC_DISPATCH(target_name)();
  }

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
