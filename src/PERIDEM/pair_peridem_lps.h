// SPDX-License-Identifier: GPL-2.0-only

#ifdef PAIR_CLASS
// clang-format off
PairStyle(peridem/lps,PairPeridemLPS);
// clang-format on
#else

#ifndef LMP_PAIR_PERIDEM_LPS_H
#define LMP_PAIR_PERIDEM_LPS_H

#include "pair_peridem_pmb.h"

namespace LAMMPS_NS {

/// The linear state-based solid: the same bonds, whose forces also depend on their nodes' dilatation.
class PairPeridemLPS : public PairPeridemPMB {
 public:
  PairPeridemLPS(class LAMMPS *lammps) : PairPeridemPMB(lammps, "peridem/lps") {}
};

}    // namespace LAMMPS_NS

#endif
#endif
