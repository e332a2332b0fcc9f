// SPDX-License-Identifier: GPL-2.0-only

// Highway compiles this file once for each instruction set, and picks one at run time.

#include "peridem_bond_stencil_kernel.h"

#include "peridem_bond_law_scalar.h"

#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "peridem_bond_stencil_kernel.cpp"
#include "peridem_util_simd.h"

HWY_BEFORE_NAMESPACE();
namespace LAMMPS_NS {
namespace PeriDEM {
  namespace HWY_NAMESPACE {
    namespace single {

      namespace hn = hwy::HWY_NAMESPACE;
      using Tag = hn::CappedTag<float, StencilRows::BLOCK>;
      using WordTag = hn::Rebind<std::uint32_t, Tag>;
      using IntTag = hn::Rebind<std::int32_t, Tag>;
      using Real = hn::Vec<Tag>;
      using Words = hn::Vec<WordTag>;
      using Mask = hn::Mask<Tag>;
      constexpr int LANES = hn::MaxLanes(Tag());

      HWY_INLINE Real constant(double value)
      {
        return hn::Set(Tag(), float(value));
      }

#include "peridem_bond_law.h"

      using Length = StencilRows::Length;

      /// The limits of the kinds in the lowest bits.
      HWY_INLINE Real limits_of(const Length &length, Words kinds)
      {
        const auto kind =
            hn::BitCast(IntTag(), hn::And(kinds, hn::Set(WordTag(), +StencilRows::MOST_LIMITS)));
#if HWY_TARGET != HWY_SCALAR
        if (LANES > StencilRows::MOST_LIMITS)
          return hn::TableLookupLanes(hn::LoadU(Tag(), length.limit2),
                                      hn::IndicesFromVec(Tag(), kind));
#endif
        return hn::GatherIndex(Tag(), length.limit2, kind);
      }

      /// Moves each lane up by one. The first lane comes from `carry`, which then keeps the last for the next call.
      HWY_INLINE Real shift_up(Real value, Real &carry)
      {
        const Real before = carry;
#if HWY_TARGET == HWY_SCALAR
        carry = value;
        return before;
#else
        const auto lower = hn::And(hn::Iota(IntTag(), LANES - 1), hn::Set(IntTag(), LANES - 1));
        carry = hn::TableLookupLanes(value, hn::IndicesFromVec(Tag(), lower));
        return hn::IfThenElse(hn::FirstN(Tag(), 1), before, carry);
#endif
      }

      /// The bonds of one vector of bases. Their tails lie up to SIDE places to each side. With
      /// ENERGY, each lane adds its bonds' energy to `lane_sums`, in the kernel's units.
      template <int SIDE, bool ENERGY> class Bases {
       public:
        HWY_INLINE Bases(StencilSpace &all, int first, double *lane_sums) :
            position(all.position[0] + first), force(all.force[0] + first),
            share(all.share + first), energy(lane_sums), failed(constant(1) < constant(0))
        {
#pragma GCC unroll 5
          for (int k = 0; k <= 2 * SIDE; ++k) {
            load(k - SIDE, beside[k]);
            sums[k][0] = sums[k][1] = sums[k][2] = hn::Zero(Tag());
          }
        }

        /// `lengths` begins with that of the bond whose tail is the base.
        template <int WIDTH> HWY_INLINE void add_row(int offset, const Length *lengths, Words kinds)
        {
          Words heads[3];
          load(offset, heads);
          Real on_heads[3] = {hn::Zero(Tag()), hn::Zero(Tag()), hn::Zero(Tag())};
#pragma GCC unroll 5
          for (int tail = -WIDTH; tail <= WIDTH; ++tail)
            add_bond(lengths[tail * tail], kinds, tail, offset, heads, on_heads);
          add_forces(offset, on_heads);
        }

        HWY_INLINE void add_own_row(int count, const Length *lengths, Words kinds)
        {
#pragma GCC unroll 3
          for (int n = 0; n <= SIDE; ++n) {
            const StencilRows::Direction way = StencilRows::along_own_row(n);
            if (n < count)
              add_bond(lengths[way.length2], kinds, way.tail, way.head, beside[SIDE + way.head],
                       sums[SIDE + way.head]);
          }
        }

        /// Adds up the tails' sums. The parts that belong to the next vector wait in `carried`. Returns
        /// whether any bond was beyond its limit.
        HWY_INLINE bool finish(Real (*carried)[3])
        {
          Real *total = sums[2 * SIDE];
#pragma GCC unroll 4
          for (int k = 2 * SIDE - 1; k >= 0; --k)
#pragma GCC unroll 3
            for (int c = 0; c < 3; ++c) total[c] = shift_up(total[c], carried[k][c]) + sums[k][c];
          add_forces(-SIDE, total);
          return !hn::AllFalse(Tag(), failed);
        }

       private:
        const std::uint32_t *position;
        float *force;
        const float *share;
        double *energy;
        Words beside[2 * SIDE + 1][3];
        Real sums[2 * SIDE + 1][3];
        Mask failed;

        HWY_INLINE void load(std::ptrdiff_t offset, Words *to) const
        {
#pragma GCC unroll 3
          for (int c = 0; c < 3; ++c)
            to[c] =
                hn::LoadU(WordTag(), position + offset + std::ptrdiff_t(c) * StencilSpace::PLACES);
        }

        HWY_INLINE void add_forces(std::ptrdiff_t offset, const Real *added)
        {
#pragma GCC unroll 3
          for (int c = 0; c < 3; ++c) {
            float *stored = force + offset + std::ptrdiff_t(c) * StencilSpace::PLACES;
            hn::StoreU(hn::LoadU(Tag(), stored) + added[c], Tag(), stored);
          }
        }

        // The sums are in double precision, so that the ranks change no more than their last digits.
        HWY_INLINE void add_energy(Real whole, int tail, int head)
        {
          float parts[LANES];
          hn::StoreU(whole * (hn::LoadU(Tag(), share + tail) + hn::LoadU(Tag(), share + head)),
                     Tag(), parts);
          for (int lane = 0; lane < LANES; ++lane) energy[lane] += parts[lane];
        }

        /// Takes the next kind off `kinds`.
        HWY_INLINE void add_bond(const Length &length, Words &kinds, int tail, int head,
                                 const Words *heads, Real *on_heads)
        {
          Real to[3];
#pragma GCC unroll 3
          for (int c = 0; c < 3; ++c)
            to[c] = hn::ConvertTo(Tag(), hn::BitCast(IntTag(), heads[c] - beside[SIDE + tail][c]));
          const Real distance2 = to[0] * to[0] + constant(1) + to[1] * to[1] + to[2] * to[2];
          const Real limit2 = limits_of(length, kinds);
          kinds = hn::ShiftRight<StencilRows::KIND_BITS>(kinds);
          failed = hn::Or(failed, limit2 < distance2);

          // The law is linear, so the weight can go into its arguments.
          const Real distance = hn::Sqrt(distance2), inverse = hn::Set(Tag(), length.inverse);
          const Real pull = hn::IfThenElseZero(
              distance2 <= limit2,
              Microelastic::pull(inverse, hn::Set(Tag(), length.weight) / distance, BondEnds()));
          if (ENERGY)
            add_energy(Microelastic::energy(pull * distance, inverse, BondEnds()), tail, head);
#pragma GCC unroll 3
          for (int c = 0; c < 3; ++c) {
            const Real part = pull * to[c];
            sums[SIDE + tail][c] = sums[SIDE + tail][c] + part;
            on_heads[c] = on_heads[c] - part;
          }
        }
      };

      template <int SIDE, bool ENERGY>
      HWY_NOINLINE int sum_blocks(const StencilRows &stencil, StencilSpace &space, int *suspects,
                                  double *energy)
      {
        constexpr int BLOCK = StencilRows::BLOCK;
        const StencilRows::Row *rows = stencil.rows.data();
        const StencilRows::Block *blocks = stencil.blocks.data();
        const std::uint16_t *all_kinds = stencil.kinds.data();
        const Length *lengths = stencil.lengths.data();
        const int own_row = int(stencil.rows.size()) - 1;
        Real carried[2 * SIDE][3];
        for (auto &each : carried) each[0] = each[1] = each[2] = hn::Zero(Tag());
        double lane_sums[LANES] = {};
        int found = 0;
        for (int b = 0, count = stencil.blocks.size(); b < count; ++b) {
          const unsigned used = blocks[b].used_rows;
          bool failed = false;
          for (int lane = 0; lane < BLOCK; lane += LANES) {
            const std::uint16_t *words =
                all_kinds + std::ptrdiff_t(b) * (own_row + 1) * BLOCK + lane;
            const auto kinds = [words](std::ptrdiff_t row) HWY_ATTR {
              return hn::PromoteTo(
                  WordTag(), hn::LoadU(hn::Rebind<std::uint16_t, Tag>(), words + row * BLOCK));
            };
            Bases<SIDE, ENERGY> bases(space, blocks[b].first_place + lane, lane_sums);
            for (unsigned left = used & ~(1 << own_row); left != 0; left &= left - 1) {
              const int r = lowest_bit(left);
              const StencilRows::Row &row = rows[r];
              const Length *across = lengths + (row.y * row.y + row.z * row.z);
              if (SIDE > 1 && row.width == SIDE) {
                bases.template add_row<SIDE>(row.offset, across, kinds(r));
                continue;
              }
              if (row.width == 1)
                bases.template add_row<1>(row.offset, across, kinds(r));
              else
                bases.template add_row<0>(row.offset, across, kinds(r));
            }
            if (used >> own_row) bases.add_own_row(rows[own_row].width, lengths, kinds(own_row));
            failed = bases.finish(carried) || failed;
          }
          suspects[found] = b;
          found += failed;
        }
        if (ENERGY)
          *energy = std::accumulate(lane_sums, lane_sums + LANES, 0.0) * stencil.weight_of[1] / 2 *
              stencil.spacing / StencilRows::UNIT;
        return found;
      }

      template <int SIDE>
      HWY_INLINE int sum_bonds(const StencilRows &stencil, StencilSpace &space, int *suspects,
                               double *energy)
      {
        return energy ? sum_blocks<SIDE, true>(stencil, space, suspects, energy)
                      : sum_blocks<SIDE, false>(stencil, space, suspects, nullptr);
      }

      /// The nearest integer, less a multiple of 2^32. Adding 1.5 times 2^52 leaves it in the lowest bits.
      HWY_INLINE std::uint32_t wrapped(double value)
      {
        const double shifted = value + 6755399441055744.0;
        std::uint64_t bits;
        std::memcpy(&bits, &shifted, sizeof(bits));
        return std::uint32_t(bits);
      }

      // The compiler vectorises the loops over a span. A run is copied as a whole block, and the next
      // run overwrites what is too much.

      HWY_INLINE void load(const StencilRows &stencil, const double *HWY_RESTRICT x,
                           StencilSpace &HWY_RESTRICT space)
      {
        const double scale = StencilRows::UNIT / stencil.spacing;
        for (const StencilRows::Span span : stencil.spans) {
          const double *from = x + 3 * std::ptrdiff_t(span.index);
          for (std::ptrdiff_t k = 0; k < span.count; ++k)
            for (int c = 0; c < 3; ++c)
              space.position_by_slot[c][span.slot + k] = wrapped(scale * from[3 * k + c]);
        }
        for (const StencilRows::Run run : stencil.runs_by_place)
          for (int c = 0; c < 3; ++c)
            std::memcpy(space.position[c] + run.place, space.position_by_slot[c] + run.slot,
                        StencilRows::BLOCK * sizeof(std::uint32_t));
      }

      // The periods are rounded once, so a bond's vector is the same whichever images the tile has chosen.
      HWY_INLINE void shift_images(const StencilRows &stencil, const Period &period,
                                   StencilSpace &space)
      {
        const UpperTriangle edges = StencilRows::UNIT / stencil.spacing * period.edges();
        const std::uint32_t xx = wrapped(edges.xx), yy = wrapped(edges.yy), zz = wrapped(edges.zz);
        const std::uint32_t xy = wrapped(edges.xy), xz = wrapped(edges.xz), yz = wrapped(edges.yz);
        for (const StencilRows::Image &image : stencil.images) {
          const std::uint32_t a = image.turns[0], b = image.turns[1], c = image.turns[2];
          space.position[0][image.place] += a * xx + b * xy + c * xz;
          space.position[1][image.place] += b * yy + c * yz;
          space.position[2][image.place] += c * zz;
        }
      }

      HWY_INLINE void unload(const StencilRows &stencil, double *HWY_RESTRICT f,
                             StencilSpace &HWY_RESTRICT space)
      {
        for (const StencilRows::Run run : stencil.runs_by_slot)
          for (int c = 0; c < 3; ++c)
            std::memcpy(space.force_by_slot[c] + run.slot, space.force[c] + run.place,
                        StencilRows::BLOCK * sizeof(float));
        for (auto &component : space.force)
          std::fill_n(component, stencil.runs_by_place.back().place + StencilRows::BLOCK, 0);

        const double weight = stencil.weight_of[1];
        for (const StencilRows::Span span : stencil.spans) {
          double *to = f + 3 * std::ptrdiff_t(span.index);
          for (std::ptrdiff_t k = 0, count = span.members ? span.count : 0; k < count; ++k)
            for (int c = 0; c < 3; ++c)
              to[3 * k + c] += weight * space.force_by_slot[c][span.slot + k];
        }
      }

    }    // namespace single

    /// Lists the blocks in which a bond is beyond its limit, and returns their number.
    int add_stencil_forces(const StencilRows &stencil, const Period &period, const double *x,
                           double *f, StencilSpace &space, int *suspects, double *energy)
    {
      single::load(stencil, x, space);
      single::shift_images(stencil, period, space);
      const int found = stencil.longest2 <= StencilRows::NARROW2
          ? single::sum_bonds<1>(stencil, space, suspects, energy)
          : single::sum_bonds<2>(stencil, space, suspects, energy);
      single::unload(stencil, f, space);
      return found;
    }

  }    // namespace HWY_NAMESPACE
}    // namespace PeriDEM
}    // namespace LAMMPS_NS
HWY_AFTER_NAMESPACE();

#if HWY_ONCE

namespace LAMMPS_NS {
namespace PeriDEM {

  HWY_EXPORT(add_stencil_forces);

  // The squares are summed as the vectors sum them.
  void StencilKernel::find_failures(const BondStencil &stencil, int block)
  {
    stencil.for_each_entry_in(block, [&](int entry, int tail, int head, int length2) {
      float distance2 = 1;
      for (const auto &component : space->position) {
        const auto to = float(std::int32_t(component[head] - component[tail]));
        distance2 += to * to;
      }
      if (stencil.lengths[length2].limit2[stencil.kind(entry)] < distance2)
        failures.push_back(entry);
    });
  }

  const std::vector<int> &StencilKernel::add_forces(const BondTile &tile, const Period &period,
                                                    const double *x, double *f, double *energy)
  {
    const BondStencil &stencil = *tile.stencil;
    const int needed = stencil.slot_at.size() + stencil.rows[0].offset + 2 * StencilRows::BLOCK;
    for (; cleared < needed; ++cleared)
      for (int c = 0; c < 3; ++c) {
        space->position[c][cleared] = 0;
        space->force[c][cleared] = space->share[cleared] = 0;
      }
    for (int s = 0; energy && s < tile.slots(); ++s)
      space->share[stencil.slots[s].place] = tile.member[s] ? 0.5 : 0;

    suspects.resize(stencil.blocks.size() + 1);
    const int found = HWY_DYNAMIC_DISPATCH(add_stencil_forces)(stencil, period, x, f, *space,
                                                               suspects.data(), energy);
    failures.clear();
    for (int k = 0; k < found; ++k) find_failures(stencil, suspects[k]);
    return failures;
  }

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
