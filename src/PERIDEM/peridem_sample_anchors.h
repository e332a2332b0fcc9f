// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_SAMPLE_ANCHORS_H
#define LMP_PERIDEM_SAMPLE_ANCHORS_H

#include "peridem_sample_nodes.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// Gives each node its anchor, if it has none. They have the same bits on any number of ranks, and
  /// all ranks call it.
  void anchor_grains(const LAMMPS *lmp, Nodes &nodes);

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
