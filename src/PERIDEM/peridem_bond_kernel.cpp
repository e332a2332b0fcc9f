// SPDX-License-Identifier: GPL-2.0-only

// Highway compiles this file once for each instruction set, and picks one at run time.

#include "peridem_bond_kernel.h"

#include "peridem_tuning.h"

// SVE's vectors have no operators, which the bond law is written with. Those processors use NEON.
#include <hwy/detect_compiler_arch.h>
#if HWY_ARCH_ARM && !defined(HWY_DISABLED_TARGETS)
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)
#endif

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "peridem_bond_kernel.cpp"
#include <hwy/foreach_target.h>    // must come before highway.h

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace LAMMPS_NS {
namespace PeriDEM {
  namespace HWY_NAMESPACE {

    namespace hn = hwy::HWY_NAMESPACE;
    using Tag = hn::CappedTag<double, CHUNK_ROWS>;
    using Real = hn::Vec<Tag>;
    using Mask = hn::Mask<Tag>;
    constexpr int LANES = hn::MaxLanes(Tag());

#include "peridem_bond_law.h"

    struct Points {
      Real x, y, z, volume;
    };

#if HWY_TARGET == HWY_SCALAR

    HWY_INLINE Points gather(const Point *points, const std::uint16_t *slot)
    {
      const Tag d;
      const Point &p = points[*slot];
      return {hn::Set(d, p.position.x), hn::Set(d, p.position.y), hn::Set(d, p.position.z),
              hn::Set(d, p.volume)};
    }

#else

    /// Vector `part` of the four that the chosen points fill when they are laid end to end.
    template <class D, hwy::EnableIf<(hn::MaxLanes(D()) < 8)> * = nullptr>
    HWY_INLINE hn::Vec<D> load_part(D d, const Point *points, const std::uint16_t *slot, int part)
    {
      const int first = part * LANES;
      return hn::LoadU(d, &points[slot[first / 4]].position.x + first % 4);
    }

    template <class D, hwy::EnableIf<(hn::MaxLanes(D()) == 8)> * = nullptr>
    HWY_INLINE hn::Vec<D> load_part(D d, const Point *points, const std::uint16_t *slot, int part)
    {
      const hn::Half<D> half;
      return hn::Combine(d, hn::LoadU(half, &points[slot[2 * part + 1]].position.x),
                         hn::LoadU(half, &points[slot[2 * part]].position.x));
    }

    /// Whole loads and a transposition in registers are much faster than gather instructions.
    HWY_INLINE Points gather(const Point *points, const std::uint16_t *slot)
    {
      const Tag d;
      const Real p0 = load_part(d, points, slot, 0), p1 = load_part(d, points, slot, 1);
      const Real p2 = load_part(d, points, slot, 2), p3 = load_part(d, points, slot, 3);
      const Real xz0 = hn::ConcatEven(d, p1, p0), yv0 = hn::ConcatOdd(d, p1, p0);
      const Real xz1 = hn::ConcatEven(d, p3, p2), yv1 = hn::ConcatOdd(d, p3, p2);
      return {hn::ConcatEven(d, xz1, xz0), hn::ConcatEven(d, yv1, yv0), hn::ConcatOdd(d, xz1, xz0),
              hn::ConcatOdd(d, yv1, yv0)};
    }

#endif

    /// Period::nearest, with the same roundings.
    HWY_INLINE void wrap(const Period &period, Real &x, Real &y, Real &z)
    {
      const Tag d;
      const Real nz = hn::Round(z * hn::Set(d, period.inverse.z));
      x = x - nz * hn::Set(d, period.xz);
      y = y - nz * hn::Set(d, period.yz);
      z = z - nz * hn::Set(d, period.length.z);
      const Real ny = hn::Round(y * hn::Set(d, period.inverse.y));
      x = x - ny * hn::Set(d, period.xy);
      y = y - ny * hn::Set(d, period.length.y);
      x = x - hn::Round(x * hn::Set(d, period.inverse.x)) * hn::Set(d, period.length.x);
    }

    HWY_NOINLINE void note_failures(Mask failed, bool crushed, int first_row, int first_entry,
                                    std::vector<BondFailure> &failures)
    {
      std::uint8_t bits[8];
      hn::StoreMaskBits(Tag(), failed, bits);
      for (int lane = 0; lane < LANES; ++lane)
        if ((bits[0] >> lane) & 1)
          failures.push_back({first_row + lane, first_entry + lane, crushed});
    }

    template <bool WEIGHTED, bool WRAP, bool TALLY>
    HWY_NOINLINE void sum_rows(const BondRows &bonds, const Point *points, const Period *period,
                               BondSums &sums)
    {
      constexpr int PREFETCH_AHEAD = 256;
      const Tag d;
      const Real zero = hn::Zero(d), one = hn::Set(d, 1.0);
      const Real tiny = hn::Set(d, 1e-300);    // keeps the padding, at distance 0, finite
      const std::uint16_t *slot = bonds.slot.data();
      const double *inverse_lengths = bonds.inverse_length.data(), *weights = bonds.weight.data();
      const double *longest = bonds.longest.data(), *shortest = bonds.shortest.data();
      const bool limits_by_entry = WEIGHTED && bonds.limits_by_entry;
      const int last_entry = int(bonds.slot.size()) - 1;

      for (int first_row = 0; first_row < bonds.rows; first_row += LANES) {
        std::uint16_t own_slots[LANES];
        for (int lane = 0; lane < LANES; ++lane) own_slots[lane] = first_row + lane;
        const Points own = gather(points, own_slots);
        Real fx = zero, fy = zero, fz = zero, energy = zero;
        Real xx = zero, yy = zero, zz = zero, xy = zero, xz = zero, yz = zero;

        const int begin = bonds.entry(first_row, 0);
        const int end = begin + CHUNK_ROWS * bonds.columns[first_row / CHUNK_ROWS];
        for (int e = begin; e < end; e += CHUNK_ROWS) {
          const int ahead = HWY_MIN(e + PREFETCH_AHEAD, last_entry);
          prefetch(inverse_lengths + ahead);
          prefetch(slot + ahead);
          const Points partner = gather(points, slot + e);
          Real dx = partner.x - own.x, dy = partner.y - own.y, dz = partner.z - own.z;
          if (WRAP) wrap(*period, dx, dy, dz);
          const Real distance = hn::Sqrt(dx * dx + dy * dy + (dz * dz + tiny));
          const Real inverse_distance = one / distance;
          const Real inverse_length = hn::LoadU(d, inverse_lengths + e);
          Real weight = WEIGHTED ? hn::LoadU(d, weights + e) : partner.volume;

          const int limit = limits_by_entry ? e : first_row;
          const Mask torn =
              bond_longer_than(hn::LoadU(d, longest + limit), inverse_length, inverse_distance);
          if (HWY_UNLIKELY(!hn::AllFalse(d, torn))) {
            note_failures(torn, false, first_row, e, sums.failures);
            weight = hn::IfThenZeroElse(torn, weight);
          }
          if (WEIGHTED) {
            const Mask crushed = hn::And(zero < inverse_length,
                                         bond_shorter_than(hn::LoadU(d, shortest + limit),
                                                           inverse_length, inverse_distance));
            if (HWY_UNLIKELY(!hn::AllFalse(d, crushed))) {
              note_failures(crushed, true, first_row, e, sums.failures);
              weight = hn::IfThenZeroElse(crushed, weight);
            }
          }

          const Real pull = bond_pull(inverse_length, inverse_distance);
          const Real px = pull * weight * dx, py = pull * weight * dy, pz = pull * weight * dz;
          fx = fx + px;
          fy = fy + py;
          fz = fz + pz;
          if (TALLY) {
            const Mask real = zero < inverse_length;
            const Real stored =
                bond_strain_energy(pull * distance, hn::IfThenElse(real, inverse_length, one));
            energy = energy + hn::IfThenElseZero(real, weight * stored);
            xx = xx - dx * px;
            yy = yy - dy * py;
            zz = zz - dz * pz;
            xy = xy - dx * py;
            xz = xz - dx * pz;
            yz = yz - dy * pz;
          }
        }

        const Real results[BondSums::COUNT] = {fx, fy, fz, energy * hn::Set(d, 0.5), xx, yy, zz,
                                               xy, xz, yz};
        for (int k = 0; k < (TALLY ? BondSums::COUNT : BondSums::ENERGY); ++k)
          hn::StoreU(results[k], d, &sums.values[k * bonds.rows + first_row]);
      }
    }

    void sum_any_rows(const BondRows &bonds, const Point *points, const Period *period, bool tally,
                      BondSums &sums)
    {
      using Variant = void (*)(const BondRows &, const Point *, const Period *, BondSums &);
      static const Variant variants[8] = {
          sum_rows<false, false, false>, sum_rows<false, false, true>, sum_rows<false, true, false>,
          sum_rows<false, true, true>,   sum_rows<true, false, false>, sum_rows<true, false, true>,
          sum_rows<true, true, false>,   sum_rows<true, true, true>};
      variants[(bonds.weight.empty() ? 0 : 4) + (period ? 2 : 0) + (tally ? 1 : 0)](bonds, points,
                                                                                    period, sums);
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

  HWY_EXPORT(sum_any_rows);
  HWY_EXPORT(target_name);

  void sum_bonds(const BondRows &bonds, const Point *points, const Period *period, bool tally,
                 BondSums &sums)
  {
    sums.values.resize(BondSums::COUNT * bonds.rows);
    sums.failures.clear();
    HWY_DYNAMIC_DISPATCH(sum_any_rows)(bonds, points, period, tally, sums);
  }

  const char *bond_kernel_target()
  {
    return HWY_DYNAMIC_DISPATCH(target_name)();
  }

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
