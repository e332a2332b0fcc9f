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

    template <class Law, BondPass PASS, bool WEIGHTED, Lengths FORM>
    HWY_INLINE int *sum_simple(const BondRows &bonds, TileSpace &space, int *failures)
    {
      // Only the laws without values are fast enough to gain from a loop for each form of a tile.
      constexpr bool WEIGHTS = WEIGHTED || Law::HAS_VALUES, BREAKS = PASS == Law::BREAKS_IN;
      constexpr Lengths LENGTHS = Law::HAS_VALUES ? EITHER : FORM;
      return bonds.indexed()
          ? sum_groups<Law, PASS, WEIGHTS, false, BREAKS, LENGTHS>(bonds, nullptr, space, failures)
          : sum_groups<Law, PASS, WEIGHTS, false, false, LENGTHS>(bonds, nullptr, space, failures);
    }

    // A tile with weights is never packed.
    template <class Law, BondPass PASS>
    int *sum_pass(const BondRows &bonds, const Period *period, TileSpace &space, int *failures)
    {
      constexpr bool BREAKS = PASS == Law::BREAKS_IN;
      if (period || (BREAKS && !bonds.simple_limits()))
        return sum_groups<Law, PASS, true, true, BREAKS, EITHER>(bonds, period, space, failures);
      if (bonds.packed()) return sum_simple<Law, PASS, false, PACKED>(bonds, space, failures);
      return bonds.weight.uniform() ? sum_simple<Law, PASS, false, PLAIN>(bonds, space, failures)
                                    : sum_simple<Law, PASS, true, PLAIN>(bonds, space, failures);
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
    template <class Law, int TERMS>
    HWY_INLINE EnergyVirial tally_terms(const BondRows &bonds, const Period *period,
                                        const TileSpace &space, EnergyVirial *by_slot)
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
        const BondEnds ends = ends_of<Law>(space.values[0].value, own, &bonds.partner[entry]);
        const Real stretch = hn::IfThenElseZero(intact, inverse - one / distance) * distance;
        const Real energy = Law::energy(stretch, inverse, ends);
        const Real pull = hn::IfThenElseZero(intact, Law::pull(inverse, one / distance, ends));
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

    template <class Law>
    EnergyVirial tally_law(const BondRows &bonds, const Period *period, const TileSpace &space,
                           bool virial, EnergyVirial *by_slot)
    {
      return virial || by_slot
          ? tally_terms<Law, EnergyVirial::COUNT>(bonds, period, space, by_slot)
          : tally_terms<Law, 1>(bonds, period, space, nullptr);
    }

    // The product is 1 + 2^-29 + 2^-60, and rounding it loses the last term.
    bool fuses()
    {
      static volatile double factor = 1 + 1.0 / (1 << 30), rounded = 1 + 1.0 / (1 << 29);
      return factor * factor - rounded != 0;
    }

    template <class... Laws> BondKernel::Loops loops_among(LawList<Laws...>, int law)
    {
      const BondKernel::Loops all[] = {
          {load_slots,
           unload_slots,
           {sum_pass<Laws, (Laws::HAS_SUMS ? BondPass::SUMS : BondPass::FORCES)>,
            sum_pass<Laws, BondPass::FORCES>},
           tally_law<Laws>,
           fuses(),
           hwy::TargetName(HWY_TARGET)}...};
      return all[law];
    }

    BondKernel::Loops loops_of_law(int law)
    {
      return loops_among(BondLaws(), law);
    }

  }    // namespace HWY_NAMESPACE
}    // namespace PeriDEM
}    // namespace LAMMPS_NS
HWY_AFTER_NAMESPACE();

#if HWY_ONCE

namespace LAMMPS_NS {
namespace PeriDEM {

  HWY_EXPORT(loops_of_law);

  BondKernel::Loops BondKernel::loops_for(int law)
  {
    return HWY_DYNAMIC_DISPATCH(loops_of_law)(law);
  }

  BondKernel::BondKernel(int law) : loops(loops_for(law))
  {
    for (int s = MOST_SLOTS; s < MOST_SLOTS + GROUP; ++s) {
      space->position[s] = space->from_lower[s] = Point();
      space->values[s] = NodeValues();
    }
  }

  void BondKernel::load(const BondTile &next, const Period *wrapping, const double *x,
                        const double *f, const NodeValues *values)
  {
    tile = &next;
    period = wrapping;
    for (; cleared < tile->slots(); ++cleared)
      space->from_lower[cleared] = space->from_higher[cleared] = Point();
    loops.load(x, f, tile->index.data(), tile->slots(), *space);
    for (int s = 0; values && s < tile->slots(); ++s) space->values[s] = values[tile->index[s]];
  }

  int BondKernel::sum(BondPass pass)
  {
    if (tile->partner.size() > room) {
      room = 2 * tile->partner.size();
      failures.reset(new int[room]);
    }
    return loops.pass[int(pass)](*tile, period, *space, failures.get()) - failures.get();
  }

  double BondKernel::distance(int entry) const
  {
    const SlotPair slots = tile->slots_of(entry);
    const Vec3 offset = space->position[slots[1]].value - space->position[slots[0]].value;
    return norm(period ? period->nearest(offset) : offset);
  }

  void BondKernel::add_forces(double *f)
  {
    loops.unload(f, tile->index.data(), tile->member.data(), tile->slots(), *space);
  }

  EnergyVirial BondKernel::tally(const Tally &wanted)
  {
    for (int s = 0; s < tile->slots(); ++s) space->position[s].share = tile->member[s] ? 0.5 : 0;
    by_slot.assign(wanted.by_atom() ? tile->slots() : 0, EnergyVirial());
    const EnergyVirial total = loops.tally(*tile, period, *space, wanted.virial,
                                           wanted.by_atom() ? by_slot.data() : nullptr);
    for (std::size_t s = 0; s < by_slot.size(); ++s)
      if (tile->member[s]) wanted.add_half_to_atom(tile->index[s], by_slot[s]);
    return total;
  }

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
