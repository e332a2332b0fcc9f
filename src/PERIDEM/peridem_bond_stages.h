// SPDX-License-Identifier: GPL-2.0-only

// A pass over a tile's bonds, in SIMD vectors. This file has no include guard and no namespace: each
// kernel includes it once for each instruction set, in Highway's namespace for that.

#include "peridem_util_lanes.h"

constexpr int VECTORS = GROUP / LANES;

// A lane for each component
using PointTag = hn::CappedTag<double, 4>;
constexpr int POINT_LANES = hn::MaxLanes(PointTag());
constexpr int POINT_VECTORS = (3 + POINT_LANES - 1) / POINT_LANES;

#include "peridem_bond_law.h"

/// The points that some scaled slots name.
HWY_INLINE Points gather(const double *points, const std::uint16_t *slot)
{
  return transpose([=](int lane) HWY_ATTR {
    return points + slot[lane];
  });
}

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

/// A component of each lane's own node. Only the widest vector spans two rows.
HWY_INLINE Real own_component(const double *points, const std::uint16_t *row)
{
  const Tag d;
#if HWY_TARGET != HWY_SCALAR
  if (LANES > HALF)
    return hn::IfThenElse(hn::FirstN(d, HALF), hn::Set(d, points[row[0]]),
                          hn::Set(d, points[row[1]]));
#endif
  return hn::Set(d, points[*row]);
}

/// From the rows' nodes to their partners. The fourth number is the two nodes' shares together.
HWY_INLINE Points offsets(const double *points, const std::uint16_t *row, const std::uint16_t *slot,
                          const Period *period)
{
  const Points p = gather(points, slot);
  Points offset{p.x - own_component(points, row), p.y - own_component(points + 1, row),
                p.z - own_component(points + 2, row), p.w + own_component(points + 3, row)};
  if (period) wrap(*period, offset.x, offset.y, offset.z);
  return offset;
}

/// The values of the rows' nodes and of their partners. The compiler drops those that the law does not read.
template <class Law>
HWY_INLINE BondEnds ends_of(const double *values, const std::uint16_t *row,
                            const std::uint16_t *slot)
{
  if (!Law::HAS_VALUES) return BondEnds();
  const Points other = gather(values, slot);
  return {{{own_component(values, row), own_component(values + 1, row),
            own_component(values + 2, row), own_component(values + 3, row)}},
          {{other.x, other.y, other.z, other.w}}};
}

HWY_INLINE Real distance_squared(const Points &offset)
{
  return bond_distance_squared(offset.x, offset.y, offset.z);
}

/// The squared distances from a row's node, for points whose shares are 0.
HWY_INLINE Real distance_squared(const double *points, const std::uint16_t *row,
                                 const std::uint16_t *slot)
{
#if HWY_ARCH_X86 && HWY_TARGET == HWY_AVX2
  // A point fills a vector, so it takes fewer instructions to square first and transpose the sums.
  const Tag d;
  const Real here = hn::Load(d, points + *row);
  const auto halves = [=](int lane) HWY_ATTR {
    const Real a = here - hn::Load(d, points + slot[lane]);
    const Real b = here - hn::Load(d, points + slot[lane + 1]);
    return hn::InterleaveLower(d, a * a, b * b) + hn::InterleaveUpper(d, a * a, b * b);
  };
  const Real first = halves(0), second = halves(2);
  return hn::ConcatLowerUpper(d, second, first) + hn::ConcatUpperLower(d, second, first) +
      hn::Set(d, BOND_TINY);
#else
  return distance_squared(offsets(points, row, slot, nullptr));
#endif
}

/// Hides from the compiler that two pointers are equal. Given a load and a store at one address, it would
/// spend an instruction on working that address out first.
HWY_INLINE double *hidden_copy(double *pointer)
{
  double *volatile hidden = pointer;
  return hidden;
}

/// Reads BondValues in either form.
template <bool UNIFORM> struct Reader {
  explicit HWY_INLINE Reader(const BondValues &given) :
      first(hn::Set(Tag(), given[0])), values(given.values.data()),
      mask(given.uniform() ? 0 : ~std::size_t(0))
  {
  }

  HWY_INLINE Real operator[](std::size_t entry) const
  {
    return UNIFORM ? first : hn::LoadU(Tag(), values + (entry & mask));
  }

  Real first;
  const double *values;
  std::size_t mask;
};

/// Reads the inverse lengths in either form.
enum Lengths { PLAIN, PACKED, EITHER };
template <Lengths FORM> struct LengthReader {
  explicit HWY_INLINE LengthReader(const BondRows &bonds) :
      values(bonds.inverse_length.data()),
      index(bonds.packed() ? bonds.length_index.data() : nullptr)
  {
  }

  HWY_INLINE bool packed() const { return FORM == PACKED || (FORM == EITHER && index); }
  HWY_INLINE Real operator[](std::size_t entry) const
  {
    return packed() ? look_up(values, index + entry) : hn::LoadU(Tag(), values + entry);
  }

  const double *values;
  const std::uint16_t *index;
};

/// The stages that a group of bonds goes through. WEIGHTED reads a weight for each bond. GENERAL also
/// reads its limits, breaks it in compression, and follows it across periodic boundaries. Only
/// INDEXED looks for a table of limits, since that costs the others a twentieth of their time.
template <class Law, BondPass PASS, bool WEIGHTED, bool GENERAL, bool INDEXED, Lengths FORM>
struct Stages {
  static constexpr bool SUMS = PASS == BondPass::SUMS;
  static constexpr std::size_t RING = 2 * GROUPS_AHEAD;
  struct Scratch {
    HWY_ALIGN_MAX double pull[2][GROUP];
    HWY_ALIGN_MAX double offset[GENERAL ? RING : 1][4 * GROUP];    // across periodic boundaries
  };

  HWY_INLINE Stages(const BondRows &bonds, const Period *wrapping, TileSpace &space,
                    Scratch &working, int *found) :
      weight(bonds.weight),
      longest(bonds.longest), shortest(bonds.shortest), rise(hn::Set(Tag(), bonds.limit_rise)),
      row(bonds.row.data()), partner(bonds.partner.data()), inverse_length(bonds),
      limits(bonds.indexed() ? bonds.limits.data() : nullptr),
      limit_index(bonds.limit_index.data()), period(GENERAL ? wrapping : nullptr),
      points(&space.position[0].value.x), lower_sums(hidden_copy(from_lower())), scratch(working),
      failures(found)
  {
#pragma GCC unroll 4
    for (auto &part : sum) part = hn::Zero(PointTag());
  }

  // The sums lie at fixed distances from the positions, so their addresses need no register.
  HWY_INLINE double *from_lower() const
  {
    return points + offsetof(TileSpace, from_lower) / sizeof(double);
  }
  HWY_INLINE double *from_higher() const
  {
    return points + offsetof(TileSpace, from_higher) / sizeof(double);
  }

  HWY_INLINE Real measure(std::size_t group, int lane)
  {
    const std::uint16_t *slot = partner + GROUP * group + lane;
    const std::uint16_t *own = row + GROUP / HALF * group + lane / HALF;
    if (!GENERAL) return distance_squared(points, own, slot);
    const Points offset = offsets(points, own, slot, period);
    if (SUMS) return distance_squared(offset);
    hn::StoreInterleaved4(hn::Neg(offset.x), hn::Neg(offset.y), hn::Neg(offset.z), offset.w, Tag(),
                          scratch.offset[group % RING] + 4 * lane);
    return distance_squared(offset);
  }

  /// What the later stages take as `measured`: the distance in the pass of the sums, and otherwise its inverse.
  static HWY_INLINE Real as_needed(Real distance)
  {
    return SUMS ? distance : constant(1) / distance;
  }

  HWY_INLINE BondEnds ends(std::size_t entry) const
  {
    return ends_of<Law>(points + offsetof(TileSpace, values) / sizeof(double), row + entry / HALF,
                        partner + entry);
  }

  HWY_INLINE Mask beyond(Real limit, std::size_t entry, Real inverse, Real measured) const
  {
    const Real over = SUMS ? measured : inverse;
    const Real under = SUMS ? constant(1) / inverse : measured;
    const Mask torn =
        bond_longer_than(SUMS ? limit : Law::upper_limit(limit, ends(entry)), over, under);
    if (!GENERAL) return torn;
    return hn::Or(
        torn, hn::And(hn::Zero(Tag()) < inverse, bond_shorter_than(shortest[entry], over, under)));
  }

  HWY_INLINE Real law(std::size_t entry, Real inverse, Real measured) const
  {
    return SUMS ? Law::term(measured, constant(1) / inverse)
                : Law::pull(inverse, measured, ends(entry));
  }

  HWY_INLINE void pull(std::size_t group, const Real *measured)
  {
    const Tag d;
    double *pulls = scratch.pull[group % 2];
    Mask suspect{};
#pragma GCC unroll 2
    for (int v = 0; v < VECTORS; ++v) {
      const std::size_t entry = GROUP * group + v * LANES;
      const Real inverse = inverse_length[entry];
      Real limit = longest[entry];
      if (INDEXED && (!GENERAL || limits)) limit = limit + widen(limit_index + entry) * rise;
      const Mask near_limit = beyond(limit, entry, inverse, measured[v]);
      suspect = v == 0 ? near_limit : hn::Or(suspect, near_limit);
      hn::Store(hn::IfThenElseZero(hn::Zero(d) < inverse,
                                   law(entry, inverse, measured[v]) * weight[entry]),
                d, pulls + v * LANES);
    }
    if (PASS != Law::BREAKS_IN || HWY_LIKELY(hn::AllFalse(d, suspect))) return;
#pragma GCC unroll 2
    for (int v = 0; v < VECTORS; ++v) {
      const std::size_t entry = GROUP * group + v * LANES;
      const Real limit = INDEXED && limits ? look_up(limits, limit_index + entry) : longest[entry];
      const Mask failed = beyond(limit, entry, inverse_length[entry], measured[v]);
      for (unsigned left = mask_bits(failed); left != 0; left &= left - 1) {
        *failures++ = entry + lowest_bit(left);
        pulls[v * LANES + lowest_bit(left)] = 0;
      }
    }
  }

  HWY_INLINE void hand_out_terms(std::size_t group, int half)
  {
    const std::size_t own = row[GROUP / HALF * group + half];
    double total = from_higher()[own];
    for (int k = HALF * half; k < HALF * (half + 1); ++k) {
      const std::size_t other = partner[GROUP * group + k];
      const double term = scratch.pull[group % 2][k];
      lower_sums[other] = term + from_lower()[other];
      total += term;
    }
    from_higher()[own] = total;
  }

  HWY_INLINE void hand_out(std::size_t group, int half)
  {
    if (SUMS) return hand_out_terms(group, half);
    const PointTag d;
    const std::size_t own = row[GROUP / HALF * group + half];

    // A new row starts from zero. A branch here would be mispredicted.
    const auto keep =
        hn::BitCast(d, hn::Set(hn::RebindToUnsigned<PointTag>(), -std::uint64_t(own == last_row)));
    last_row = own;
#pragma GCC unroll 4
    for (int part = 0; part < POINT_VECTORS; ++part) {
      const int first = part * POINT_LANES;
      const auto here = hn::Load(d, points + own + first);
      auto total = hn::And(sum[part], keep);
      for (int k = HALF * half; k < HALF * (half + 1); ++k) {
        // Seen from the partner, so that each of its two loads is part of another instruction.
        const std::size_t other = partner[GROUP * group + k] + first;
        const auto offset = GENERAL ? hn::Load(d, scratch.offset[group % RING] + 4 * k + first)
                                    : here - hn::Load(d, points + other);
        const auto force = offset * hn::Set(d, scratch.pull[group % 2][k]);
        hn::Store(force + hn::Load(d, from_lower() + other), d, lower_sums + other);
        total = total - force;
      }
      hn::Store(sum[part] = total, d, from_higher() + own + first);
    }
  }

  Reader<!WEIGHTED> weight;
  Reader<!GENERAL> longest, shortest;
  Real rise;
  hn::Vec<PointTag> sum[POINT_VECTORS];
  const std::uint16_t *row, *partner;
  LengthReader<FORM> inverse_length;
  const double *limits;
  const std::uint8_t *limit_index;
  const Period *period;
  double *points, *lower_sums;
  Scratch &scratch;
  int *failures;
  std::size_t last_row = 0;
};

// One group's way through the stages is longer than the processor looks ahead. So five groups are
// under way at once, each at another stage. The short loops are unrolled by force, or GCC keeps
// their arrays in memory. Returns the end of the failures.
template <class Law, BondPass PASS, bool WEIGHTED, bool GENERAL, bool INDEXED, Lengths FORM>
HWY_NOINLINE int *sum_groups(const BondRows &bonds, const Period *period, TileSpace &space,
                             int *failures)
{
  constexpr int PREFETCH_AHEAD = 256;
  using Own = Stages<Law, PASS, WEIGHTED, GENERAL, INDEXED, FORM>;
  typename Own::Scratch scratch;
  Own stages(bonds, period, space, scratch, failures);
  Real measured[VECTORS], distance[VECTORS], squared[VECTORS];
#pragma GCC unroll 2
  for (int v = 0; v < VECTORS; ++v)
    measured[v] = Own::as_needed(hn::Sqrt(stages.measure(0, v * LANES)));
  stages.pull(0, measured);
#pragma GCC unroll 2
  for (int v = 0; v < VECTORS; ++v) {
    measured[v] = Own::as_needed(hn::Sqrt(stages.measure(1, v * LANES)));
    distance[v] = hn::Sqrt(stages.measure(2, v * LANES));
    squared[v] = stages.measure(3, v * LANES);
  }
  for (std::size_t group = 0, groups = bonds.groups; group < groups; ++group) {
    if (stages.inverse_length.packed())
      prefetch(stages.inverse_length.index + GROUP * group, PREFETCH_AHEAD);
    else
      prefetch(stages.inverse_length.values + GROUP * group, PREFETCH_AHEAD);
    prefetch(stages.partner + GROUP * group, PREFETCH_AHEAD);
    if (WEIGHTED)
      prefetch(stages.weight.values + (GROUP * group & stages.weight.mask), PREFETCH_AHEAD);
    stages.pull(group + 1, measured);
#pragma GCC unroll 2
    for (int v = 0; v < VECTORS; ++v) {
      measured[v] = Own::as_needed(distance[v]);
      distance[v] = hn::Sqrt(squared[v]);
      squared[v] = stages.measure(group + GROUPS_AHEAD, v * LANES);
    }
#pragma GCC unroll 2
    for (int half = 0; half < GROUP / HALF; ++half) stages.hand_out(group, half);
  }
  return stages.failures;
}
