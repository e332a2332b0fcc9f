// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_IO_FORMULAS_H
#define LMP_PERIDEM_IO_FORMULAS_H

#include <string>

namespace LAMMPS_NS {
class LAMMPS;

namespace PeriDEM {

  /// False only for a variable that is made of numbers, the time, the box, functions of those, the output
  /// of fix wall/peridem, and other such variables. All ranks call it.
  bool may_read_atoms(LAMMPS *lmp, const std::string &variable);

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
