// SPDX-License-Identifier: GPL-2.0-only

// The bond laws. A bond has the reference length xi, the length r, the stretch s = (r - xi) / xi and the
// weight c V_i V_j. Each law is a type, and every loop over bonds is a template over that type.
//
// A Real is a number or a SIMD vector of them, and constant() makes one. A compiler inlines vector code only
// into functions declared for the same instruction set. So this file has no include guard and no namespace,
// and the kernel includes it once for each set. Other code takes it from peridem_bond_law_scalar.h.

constexpr double BOND_TINY = 1e-300;

/// r^2, from the vector to the partner. BOND_TINY keeps 1 / r finite where nodes meet.
PERIDEM_INLINE Real bond_distance_squared(Real x, Real y, Real z)
{
  return x * x + y * y + z * z + constant(BOND_TINY);
}

/// Whether r / xi, which is `over` / `under`, is above a ratio such as 1 + s0.
PERIDEM_INLINE Mask bond_longer_than(Real ratio, Real over, Real under)
{
  return under * ratio < over;
}

PERIDEM_INLINE Mask bond_shorter_than(Real ratio, Real over, Real under)
{
  return over < under * ratio;
}

/// What a law knows of one node. The law names the numbers.
struct NodeValues {
  Real value[4];
};

/// A bond's two nodes, in either order: a law must treat them alike.
struct BondEnds {
  NodeValues a, b;

  PERIDEM_INLINE Real sum(int k) const { return a.value[k] + b.value[k]; }
};

/// The prototype microelastic brittle solid: a bond pulls with its weight times s. The other laws derive
/// from this one, and declare again what differs.
struct Microelastic {
  static const char *name() { return "peridem/pmb"; }
  static constexpr bool TAKES_POISSON = false;

  /// Whether nodes have values. `Store` then declares their field.
  static constexpr bool HAS_VALUES = false;
  using Store = class BondLawStore;

  /// Whether each step begins with a pass that sums the weight times term() over each node's intact bonds.
  /// The sum goes to take_sum(). A run's set-up repeats the last step, and must not advance the values.
  static constexpr bool HAS_SUMS = false;
  static PERIDEM_INLINE Real term(Real distance, Real length) { return distance - length; }
  static PERIDEM_INLINE void take_sum(NodeValues &, Real /*sum*/, bool /*in_setup*/) {}

  /// The pass in which bonds break. In that of the forces, upper_limit() may change a bond's limit on r / xi.
  /// A higher given limit must not lead to a lower one.
  static constexpr BondPass BREAKS_IN = BondPass::FORCES;
  static PERIDEM_INLINE Real upper_limit(Real given, const BondEnds &) { return given; }

  /// Times the weight and the vector to the partner, this is the force.
  static PERIDEM_INLINE Real pull(Real inverse_length, Real inverse_distance, const BondEnds &)
  {
    return inverse_length - inverse_distance;
  }

  /// Times half the weight, this is the energy that the bond stores.
  static PERIDEM_INLINE Real energy(Real stretch, Real inverse_length, const BondEnds &)
  {
    return stretch * stretch / inverse_length;
  }

  /// The stiffness of the bond by itself, over its weight / xi. A bond that breaks gives up the energy of
  /// that spring.
  static PERIDEM_INLINE Real stiffness(const BondEnds &) { return constant(1); }
};

/// The linear state-based solid: a bond pulls with its weight times (scale s + swelling), which are both
/// summed over its two nodes. peridem_bond_dilatation.h explains the values.
struct LinearSolid : Microelastic {
  static const char *name() { return "peridem/lps"; }
  static constexpr bool TAKES_POISSON = true, HAS_VALUES = true, HAS_SUMS = true;
  static constexpr BondPass BREAKS_IN = BondPass::SUMS;
  using Store = class Dilatations;
  enum { SCALE, SWELLING, MODULUS };

  static PERIDEM_INLINE void take_sum(NodeValues &node, Real extension, bool /*in_setup*/)
  {
    node.value[SWELLING] = node.value[MODULUS] * extension;
  }

  static PERIDEM_INLINE Real pull(Real inverse_length, Real inverse_distance, const BondEnds &ends)
  {
    return ends.sum(SCALE) * Microelastic::pull(inverse_length, inverse_distance, ends) +
        ends.sum(SWELLING) * inverse_distance;
  }

  /// Over all bonds, this includes the energy of the dilatation.
  static PERIDEM_INLINE Real energy(Real stretch, Real inverse_length, const BondEnds &ends)
  {
    return (ends.sum(SCALE) * stretch + ends.sum(SWELLING)) * stretch / inverse_length;
  }

  static PERIDEM_INLINE Real stiffness(const BondEnds &ends) { return ends.sum(SCALE); }
};

/// At run time, a law is known by its place in this list.
using BondLaws = LawList<Microelastic, LinearSolid>;
