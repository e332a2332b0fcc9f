// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_STEP_STABILITY_H
#define LMP_PERIDEM_STEP_STABILITY_H

#include "peridem_sample.h"
#include "peridem_wall.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// A time step that is stable from the intact sample to densely packed rubble. It depends on the
  /// reference state and the coefficients alone, so it is the same at every set-up. Each interaction
  /// adds its stiffness. All ranks call each function.
  class StableStep : protected Pointers {
   public:
    StableStep(LAMMPS *lammps, const Sample &known);

    void add_bonds(const BondModel &model);
    void add_contacts(const TypeTable<ContactCoefficients> &coefficients);
    /// `stiffness` is one wall's at its stiffest, for each type.
    void add_walls(const std::vector<Wall> &added, const std::vector<double> &stiffness,
                   const std::vector<ContactCoefficients> &coefficients);

    /// HUGE_VAL if nothing has any stiffness.
    double value() const { return step_for(squared_frequencies()); }
    /// The bound on omega^2 of each owned node.
    std::vector<double> squared_frequencies() const;
    /// The longer step that every node bears with all its bonds and a single contact.
    double with_one_contact() const;

   private:
    /// For one atom type. The stiffnesses are over the node's volume.
    struct Surroundings {
      double micromodulus = 0, one_contact = 0, all_contacts = 0, one_wall = 0;
      double wall_shear = 0;    ///< the largest K_t / K at a wall
      double radius = 0;
    };

    const Sample &sample;
    std::vector<Surroundings> by_type;
    std::vector<Wall> walls;    // but for meshes
    bool meshes = false;

    double bond_springs(int i) const;
    double squared_frequency(int i, double stiffness) const;
    double step_for(const std::vector<double> &omega2) const;
  };

  /// Stops a run that has become unstable, while its numbers are still finite. All ranks call it.
  class BlowUpWatch : protected Pointers {
   public:
    /// `length` is the farthest that a node may move in a step.
    BlowUpWatch(LAMMPS *lammps, double stable_step, double length) :
        Pointers(lammps), stable(stable_step), farthest(length)
    {
    }

    void set_stable_step(double step) { stable = step; }
    /// A faster node ends the run.
    double speed_limit() const;
    void check_speeds() const;

    /// For each step of a run above the stable step. Bonds that an instability breaks may leave
    /// slow dust and no fast node, so this looks at how the forces change.
    void check_forces();

   private:
    struct Earlier {
      tagint id;
      Vec3 acceleration;
    };

    double stable, farthest;
    std::vector<Earlier> earlier;
    double last_size = 0, last_overlap = 0;
    bool last_reversed = false;
    int unstable_steps = 0;

    [[noreturn]] void stop(const std::string &symptom) const;
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
