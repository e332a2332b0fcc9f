// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_FIXES_H
#define LMP_PERIDEM_FIXES_H

#include "fix.h"
#include "modify.h"

#include <vector>

namespace LAMMPS_NS {
namespace PeriDEM {

  template <class Style> std::vector<Style *> fixes_of_class(const Modify *modify)
  {
    std::vector<Style *> found;
    for (int k = 0; k < modify->nfix; ++k)
      if (auto *fix = dynamic_cast<Style *>(modify->fix[k])) found.push_back(fix);
    return found;
  }

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
