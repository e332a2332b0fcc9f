// SPDX-License-Identifier: GPL-2.0-only

// The connected parts of a graph whose edges are spread over the ranks.

#ifndef LMP_PERIDEM_UTIL_COMPONENTS_H
#define LMP_PERIDEM_UTIL_COMPONENTS_H

#include "pointers.h"

#include <vector>

namespace LAMMPS_NS {
namespace PeriDEM {

  struct Edge {
    bigint a, b;
  };

  /// Turns each label into the lowest one that edges on any ranks join it to. No rank gathers the graph,
  /// and the exchanges grow with the logarithm of a part's size. All ranks call it.
  void lower_to_components(std::vector<bigint> &labels, std::vector<Edge> edges, MPI_Comm world);

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
