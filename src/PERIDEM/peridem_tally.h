// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_TALLY_H
#define LMP_PERIDEM_TALLY_H

namespace LAMMPS_NS {
namespace PeriDEM {

  /// Where energies and virials are added. Any of them may be null.
  struct Tally {
    double *energy, *virial, *atom_energy, **atom_virial;

    bool any() const { return energy || virial || atom_energy || atom_virial; }

    /// Gives an owned node its half of an interaction's energy and virial.
    void add_half(int i, double whole_energy, const double *whole_virial) const
    {
      if (energy) *energy += whole_energy / 2;
      if (atom_energy) atom_energy[i] += whole_energy / 2;
      for (int k = 0; k < 6; ++k) {
        if (virial) virial[k] += whole_virial[k] / 2;
        if (atom_virial) atom_virial[i][k] += whole_virial[k] / 2;
      }
    }
  };

  /// The energy that has left or entered the grains since the first run. Each rank holds a part.
  struct Ledger {
    double fracture = 0, friction = 0, damping = 0, wall_work = 0;
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
