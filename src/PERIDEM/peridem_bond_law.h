// SPDX-License-Identifier: GPL-2.0-only

// The bond law, for a T that is a number or a SIMD vector of them. With reference length xi,
// current length r and stretch s = (r - xi) / xi, a bond pulls with c V_i V_j s.
//
// This file has no include guard and no namespace. A compiler inlines vector code only into
// functions declared for the same instruction set, so each kernel includes it in its own namespace.
// Scalar code takes it from peridem_bond_material.h.

constexpr double BOND_TINY = 1e-300;

/// r^2, from the vector to the partner. `tiny` is BOND_TINY, and keeps 1 / r finite where nodes meet.
template <class T> PERIDEM_INLINE T bond_distance_squared(T x, T y, T z, T tiny)
{
  return x * x + y * y + z * z + tiny;
}

/// s / r. Times c V_i V_j and the vector to the partner, it is the force.
template <class T> PERIDEM_INLINE T bond_pull(T inverse_length, T inverse_distance)
{
  return inverse_length - inverse_distance;
}

/// s^2 xi. Times c V_i V_j / 2, it is the energy that the bond stores.
template <class T> PERIDEM_INLINE T bond_strain_energy(T stretch, T inverse_length)
{
  return stretch * stretch / inverse_length;
}

/// In the state-based solid, a bond pulls with c V_i V_j (scale s + swelling). Both are sums over its two
/// nodes. This takes the place of bond_pull().
template <class T>
PERIDEM_INLINE T state_pull(T scale, T swelling, T inverse_length, T inverse_distance)
{
  return scale * bond_pull(inverse_length, inverse_distance) + swelling * inverse_distance;
}

/// Takes the place of bond_strain_energy(). Over all bonds, it includes the energy of the dilatation.
template <class T> PERIDEM_INLINE T state_energy(T scale, T swelling, T stretch, T inverse_length)
{
  return (scale * stretch + swelling) * stretch / inverse_length;
}

/// Whether r / xi is above a ratio, such as 1 + s0. As for the next, r and xi may stand in the places
/// of 1 / xi and 1 / r.
template <class T>
PERIDEM_INLINE auto bond_longer_than(T ratio, T inverse_length, T inverse_distance)
    -> decltype(ratio < inverse_length)
{
  return inverse_distance * ratio < inverse_length;
}

/// Whether r / xi is below a ratio.
template <class T>
PERIDEM_INLINE auto bond_shorter_than(T ratio, T inverse_length, T inverse_distance)
    -> decltype(ratio < inverse_length)
{
  return inverse_length < inverse_distance * ratio;
}
