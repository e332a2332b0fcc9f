// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_STEP_PRESENT_H
#define LMP_PERIDEM_STEP_PRESENT_H

#include "peridem_sample.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// The time step that is stable for the nodes that touch, with the contacts and bonds that they have
  /// now. Each interaction adds its contacts, every node's in an order that the ranks do not change.
  /// All ranks make it, with the positions and the counts of contacts on the host.
  class PresentStep : protected Pointers {
   public:
    PresentStep(LAMMPS *lammps, Sample &known);

    /// Adds a contact to the owned node i, and not to its partner. `normal` is a unit vector.
    void add_pair(int i, int partner, const Vec3 &normal, const ContactCoefficients &c,
                  double stiffness);
    void add_wall(int i, const Vec3 &normal, const ContactCoefficients &c, double stiffness);
    /// The most that the bond between two nodes can be stiffer than c V_i V_j / xi. The bond style sets it.
    std::function<double(int, int)> bond_stiffening;

    /// The step, which is no longer than `ceiling`.
    double value(double ceiling) const;

   private:
    struct Load {
      int node;
      SymmetricTensor stiffness;
      double viscosity;    ///< of the dashpots, if nothing capped them
      double capped;       ///< their caps, times the step
    };

    const Sample &sample;
    std::vector<int> contacts;    // of ghosts too
    std::vector<int> place;       // of each owned node in `loads`, or -1
    std::vector<Load> loads;

    double mass(int i) const;
    void add(int i, double share, const Vec3 &normal, const ContactCoefficients &c,
             double stiffness, double reduced_mass, double mobility);
    double step_of(const Load &load, double stiffness) const;
    SymmetricTensor with_bonds(const Load &load, const Period &period) const;
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
