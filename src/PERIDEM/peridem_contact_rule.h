// SPDX-License-Identifier: GPL-2.0-only

// Which pairs of nodes without a bond the contact law acts on, and from what distance. The host's search
// for contacts and a device's both ask here.

#ifndef LMP_PERIDEM_CONTACT_RULE_H
#define LMP_PERIDEM_CONTACT_RULE_H

#include "peridem_util_math.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// The distance below which two nodes push each other. `reference2` is the square of their distance in the
  /// reference configuration, and is infinite between grains.
  PERIDEM_INLINE double rest_length_of(double radius, double reference2)
  {
    return reference2 < square(radius) ? std::sqrt(reference2) : radius;
  }

  /// Whether a pair would touch if it closed by that margin.
  PERIDEM_INLINE bool could_touch(double rest_length, double distance2, double margin)
  {
    return rest_length > 0 && distance2 < square(rest_length + margin);
  }

  /// One entry of neigh_modify exclude.
  struct Exclusion {
    enum Kind { TYPES, GROUPS, WITHIN_GRAINS, BETWEEN_GRAINS };
    struct Node {
      int type, groups;
    };

    Kind kind;
    int one, other;    ///< two types, or the bits of two groups

    PERIDEM_INLINE bool covers(const Node &a, const Node &b, bool same_grain) const
    {
      if (kind == TYPES)
        return (a.type == one && b.type == other) || (a.type == other && b.type == one);
      if (kind != GROUPS && same_grain != (kind == WITHIN_GRAINS)) return false;
      return ((a.groups & one) && (b.groups & other)) || ((b.groups & one) && (a.groups & other));
    }
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
