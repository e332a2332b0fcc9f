// SPDX-License-Identifier: GPL-2.0-only

#ifdef COMPUTE_CLASS
// clang-format off
ComputeStyle(peridem/energy,ComputePeridemEnergy);
// clang-format on
#else

#ifndef LMP_COMPUTE_PERIDEM_ENERGY_H
#define LMP_COMPUTE_PERIDEM_ENERGY_H

#include "compute_peridem.h"

namespace LAMMPS_NS {

class ComputePeridemEnergy : public ComputePeridem {
 public:
  ComputePeridemEnergy(class LAMMPS *, int, char **);
  void compute_vector() override;

  /// Fills the vector after any step, with the atoms on the host.
  void add_up();

  enum { BOND, CONTACT, WALL, FRACTURE, FRICTION, DAMPING, WALL_WORK, BOX_WORK, COUNT };

 private:
  double energies[COUNT];
};

}    // namespace LAMMPS_NS

#endif
#endif
