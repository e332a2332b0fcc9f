// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_CHECKS_H
#define LMP_PERIDEM_CHECKS_H

#include "pointers.h"

namespace LAMMPS_NS {
class FixPeridemState;

namespace PeriDEM {

  /// Looks for mistakes in the input that no single command can see. All ranks call it.
  class Checks : protected Pointers {
   public:
    Checks(LAMMPS *lammps, FixPeridemState &fix) : Pointers(lammps), state(fix) {}

    /// Before any default is derived from the nodes.
    void volumes_and_masses() const;
    /// Before any ghost or list is made.
    void before_run() const;
    /// Whenever the box may have changed.
    void periodic_lengths() const;

   private:
    FixPeridemState &state;

    void integrator() const;
    void rounding() const;
    void molecule_ids() const;
    void ghost_velocities() const;
    void reneighboring() const;
    void earlier_bonds() const;
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
