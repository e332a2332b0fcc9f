// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_SAMPLE_CHECKS_H
#define LMP_PERIDEM_SAMPLE_CHECKS_H

#include "peridem_sample.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// Looks for mistakes in the input that no single command can see. All ranks call it.
  class Checks : protected Pointers {
   public:
    Checks(LAMMPS *lammps, Sample &checked) : Pointers(lammps), sample(checked) {}

    /// Before any default is derived from the nodes.
    void volumes_and_masses() const;
    /// Warns if Slurm has started several jobs of one rank in place of one job.
    void launcher() const;
    /// Warns of the wall fixes, by their IDs, whose state in a restart file has not been used.
    void saved_walls(const std::vector<std::string> &unclaimed) const;
    /// Before any ghost or list is made. `range` is the farthest at which two nodes interact.
    void before_run(double range) const;
    /// Whenever the box may have changed.
    void periodic_lengths(double range) const;

   private:
    Sample &sample;

    void integrator() const;
    void rounding() const;
    void molecule_ids() const;
    void contact_between_grains() const;
    std::vector<double> coarsest_spacings() const;
    void contact_radii() const;
    void ghosts() const;
    void scaling() const;
    void deformation() const;
    void reneighboring() const;
    void earlier_bonds() const;
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
