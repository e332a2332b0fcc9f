// SPDX-License-Identifier: GPL-2.0-only

// Vectors of up to eight doubles, and points gathered into them. This file has no include guard and
// no namespace: each kernel includes it once for each instruction set, in Highway's namespace for that.

namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<double, 8>;
using Real = hn::Vec<Tag>;
using Mask = hn::Mask<Tag>;
constexpr int LANES = hn::MaxLanes(Tag());

HWY_INLINE Real constant(double value)
{
  return hn::Set(Tag(), value);
}

struct Points {
  Real x, y, z, w;
};

// transpose(at) loads the four doubles at at(lane) for each lane. Whole loads and a transposition in
// registers are much faster than gather instructions.

#if HWY_TARGET == HWY_SCALAR

template <class At> HWY_INLINE Points transpose(At at)
{
  const Tag d;
  const double *p = at(0);
  return {hn::Set(d, p[0]), hn::Set(d, p[1]), hn::Set(d, p[2]), hn::Set(d, p[3])};
}

#else

#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
HWY_INLINE Real load_halves(const double *lower, const double *upper)
{
  const hn::Half<Tag> half;
  return hn::Combine(Tag(), hn::LoadU(half, upper), hn::LoadU(half, lower));
}
#endif

#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3

template <class At> HWY_INLINE Points transpose(At at)
{
  const Tag d;
  const Real p0 = load_halves(at(0), at(1)), p1 = load_halves(at(2), at(3));
  const Real p2 = load_halves(at(4), at(5)), p3 = load_halves(at(6), at(7));
  const Real xz0 = hn::ConcatEven(d, p1, p0), yw0 = hn::ConcatOdd(d, p1, p0);
  const Real xz1 = hn::ConcatEven(d, p3, p2), yw1 = hn::ConcatOdd(d, p3, p2);
  return {hn::ConcatEven(d, xz1, xz0), hn::ConcatEven(d, yw1, yw0), hn::ConcatOdd(d, xz1, xz0),
          hn::ConcatOdd(d, yw1, yw0)};
}

#else

/// Two components of every other point.
template <class At> HWY_INLINE Real load_pairs(At at, int lane, int component)
{
#if HWY_ARCH_X86 && HWY_TARGET == HWY_AVX2
  return load_halves(at(lane) + component, at(lane + 2) + component);
#else
  static_assert(LANES == 2, "each width needs its own transposition");
  return hn::LoadU(Tag(), at(lane) + component);
#endif
}

template <class At> HWY_INLINE Points transpose(At at)
{
  const Tag d;
  const Real xy0 = load_pairs(at, 0, 0), xy1 = load_pairs(at, 1, 0);
  const Real zw0 = load_pairs(at, 0, 2), zw1 = load_pairs(at, 1, 2);
  return {hn::InterleaveLower(d, xy0, xy1), hn::InterleaveUpper(d, xy0, xy1),
          hn::InterleaveLower(d, zw0, zw1), hn::InterleaveUpper(d, zw0, zw1)};
}

#endif
#endif

/// Bit k is lane k.
HWY_INLINE unsigned mask_bits(Mask mask)
{
  std::uint8_t bits[8];
  hn::StoreMaskBits(Tag(), mask, bits);
  return bits[0];
}

template <class D, class Index>
HWY_INLINE hn::Vec<D> load_each(D d, const double *table, const Index *index,
                                std::true_type /*one lane*/)
{
  return hn::LoadU(d, table + *index);
}

#if HWY_TARGET != HWY_SCALAR
template <class D, class Index>
HWY_INLINE hn::Vec<D> load_each(D d, const double *table, const Index *index,
                                std::false_type /*one lane*/)
{
  constexpr int PART = hn::MaxLanes(D()) / 2;
  const std::integral_constant<bool, PART == 1> last;
  return hn::Combine(d, load_each(hn::Half<D>(), table, index + PART, last),
                     load_each(hn::Half<D>(), table, index, last));
}
#endif

/// table[index[lane]] for each lane. A load for each is quicker than a gather instruction.
template <class Index> HWY_INLINE Real look_up(const double *table, const Index *index)
{
  return load_each(Tag(), table, index, std::integral_constant<bool, LANES == 1>());
}

/// Each lane's byte, as a number.
HWY_INLINE Real widen(const std::uint8_t *bytes)
{
#if HWY_TARGET == HWY_SCALAR
  return hn::Set(Tag(), *bytes);
#else
  const hn::Rebind<std::uint8_t, Tag> narrow;
  return hn::PromoteTo(Tag(),
                       hn::PromoteTo(hn::Rebind<std::int32_t, Tag>(), hn::LoadU(narrow, bytes)));
#endif
}
