// SPDX-License-Identifier: GPL-2.0-only

// The connected pieces that the intact bonds make.
//
// Each rank joins its own nodes into pieces. Pieces on two ranks that know the same node are linked,
// and one rank for each grain joins them along the links. That is four exchanges, however a
// fragment winds through the ranks. It goes by IDs alone, so periodic boundaries need no care, and
// it works between runs, when there may be no ghosts.

#ifndef LMP_PERIDEM_FRAGMENTS_H
#define LMP_PERIDEM_FRAGMENTS_H

#include "peridem_bond_table.h"
#include "peridem_grains.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  struct Fragment {
    tagint label;    ///< the smallest atom ID
    int grain;       ///< in the table of grains
    double mass, volume;
    bigint nodes;
  };

  struct Fragments {
    std::vector<tagint> label;    ///< for each owned node

    /// Each fragment is on one rank, with all the others of its grain.
    std::vector<Fragment> here;
  };

  /// All ranks call it.
  Fragments find_fragments(const LAMMPS *lmp, const Nodes &nodes, const BondTable &table,
                           const Grains &grains);

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
