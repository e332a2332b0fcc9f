// SPDX-License-Identifier: GPL-2.0-only

// Reneighboring without copying all atoms.
//
// LAMMPS exchanges atoms and makes ghosts on the host, and for that it copies all of them there and back. So this
// class keeps the integrator from reneighboring. Later in the same step it asks LAMMPS whether the nodes have
// moved too far, and if so takes LAMMPS through the exchange with only the rim on the host. The steps and the
// results are those of the plain styles.

#ifndef LMP_PERIDEM_STEP_RENEIGHBORING_KOKKOS_H
#define LMP_PERIDEM_STEP_RENEIGHBORING_KOKKOS_H

#include "peridem_sample_rim_kokkos.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  class Reneighborings : protected Pointers {
   public:
    /// For one run. All ranks call each function.
    Reneighborings(LAMMPS *lammps, DeviceNodes &device);

    /// After each reneighboring of LAMMPS's own, as that of a run's set-up.
    void review_settings();

    // As in Backend
    void put_off(double fastest);
    void make_if_due();

   private:
    Rim rim;
    bool in_charge = false, waiting = false;
    double speed_limit = 0;
    double departures = 0;    // since the host last had all nodes, and could sort them

    bool no_fix_needs_all_atoms() const;
    void reneighbor();
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
