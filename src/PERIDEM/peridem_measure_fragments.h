// SPDX-License-Identifier: GPL-2.0-only

// The connected pieces that the intact bonds make.
//
// Each rank joins its own nodes into pieces. Pieces on two ranks that know the same node are linked,
// and only those travel. It goes by IDs alone, so periodic boundaries need no care, and it works
// between runs, when there may be no ghosts.

#ifndef LMP_PERIDEM_MEASURE_FRAGMENTS_H
#define LMP_PERIDEM_MEASURE_FRAGMENTS_H

#include "peridem_bond_table.h"
#include "peridem_measure_grains.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  struct Fragment {
    Key<1> key;    ///< the label: its smallest atom ID
    GrainKey grain;
    double mass, volume;
    bigint nodes;

    void join(const Fragment &part);
  };

  struct Fragments {
    std::vector<tagint> label;     ///< for each owned node
    std::vector<Fragment> here;    ///< each fragment is on one rank
  };

  /// All ranks call it.
  Fragments find_fragments(const LAMMPS *lmp, const Nodes &nodes, const BondTable &table);

  /// The same for the loose bonds of a set-up, which go by the present IDs. Only those count, from an
  /// owned node to a partner, for which `holds` is true.
  using BondTest = std::function<bool(int i, tagint partner)>;
  Fragments find_new_pieces(const LAMMPS *lmp, const Nodes &nodes, const BondTable &table,
                            const BondTest &holds);

  /// What contacts between nodes add up to between two fragments.
  struct FragmentContact {
    Key<2> key;    ///< their labels, the lower first
    Vec3 force;    ///< on the first
    Vec3 push;     ///< the normal springs' part of that
    Vec3 point;    ///< the mean of the points half way between the nodes, by their springs' forces
    double weight;      ///< the sum of those forces' sizes
    double touching;    ///< pairs of nodes

    /// For a pair of nodes. The fragments may come in either order.
    static FragmentContact of(bigint a, bigint b, const Vec3 &point, const ContactForce &on_a);
  };

  struct JoinFragmentContacts {
    Period period;
    void operator()(FragmentContact &whole, const FragmentContact &part) const;
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
