// SPDX-License-Identifier: GPL-2.0-only

// A hinge is an intact bond that has lost the last triangle of intact bonds that it was a side of.
//
// A sweep knows the partners that each node has lost since the last sweep. So it knows the triangles of then
// and of now, and it has to look only beside the breaks. A hinge is in no triangle, so removing one never
// makes another.

#ifndef LMP_PERIDEM_BOND_HINGE_RULE_H
#define LMP_PERIDEM_BOND_HINGE_RULE_H

#include "peridem_util_math.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// A node that a sweep has to know. Two runs of ascending IDs belong to it: the partners that it has lost,
  /// and for a ghost also its intact partners.
  template <class Id> struct SweptNode {
    Id id;
    int index;
    int first_lost, first_intact, end;

    PERIDEM_INLINE bool has_lost_any() const { return first_intact > first_lost; }
  };

  template <class Id> struct HingeRule {
    const SweptNode<Id> *nodes;    ///< in the order of their IDs
    int count;
    const Id *ids;
    int owned;    ///< Higher indices are those of ghosts.

    /// Whether the bond at that place in an owned node's row is a hinge. A row has size() places in the order of
    /// the partners' IDs, and gives id(k), index(k) and intact(k). bonded(j, id) answers for any owned node j.
    template <class Row, class Bonded>
    PERIDEM_INLINE bool is_hinge(const SweptNode<Id> &own, const Row &row, int place,
                                 Bonded bonded) const
    {
      // An owned partner that has lost bonds has its own turn.
      const int j = row.index(place);
      if (j < owned && !own.has_lost_any()) return false;
      SweptNode<Id> other = j < owned ? SweptNode<Id>() : find(row.id(place));
      if (!own.has_lost_any() && !other.has_lost_any()) return false;
      const auto has = [&](Id id) {
        return j < owned ? bonded(j, id) : holds(other.first_intact, other.end, id);
      };

      // Nodes with close IDs tend to be close, so the search for a triangle starts beside the partner.
      for (int k = place + 1; k < row.size(); ++k)
        if (row.intact(k) && has(row.id(k))) return false;
      for (int k = place - 1; k >= 0; --k)
        if (row.intact(k) && has(row.id(k))) return false;

      if (j < owned) other = find(row.id(place));
      for (int k = own.first_lost; k < own.first_intact; ++k)
        if (has(ids[k]) || holds(other.first_lost, other.first_intact, ids[k])) return true;
      for (int k = 0; k < row.size(); ++k)
        if (row.intact(k) && holds(other.first_lost, other.first_intact, row.id(k))) return true;
      return false;
    }

    /// A node that is not listed has no IDs.
    PERIDEM_INLINE SweptNode<Id> find(Id id) const
    {
      const auto id_at = [&](int n) {
        return nodes[n].id;
      };
      const int k = find_key(count, id_at, id);
      return k < 0 ? SweptNode<Id>() : nodes[k];
    }

    PERIDEM_INLINE bool holds(int first, int last, Id id) const
    {
      return is_listed(ids + first, last - first, id);
    }
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
