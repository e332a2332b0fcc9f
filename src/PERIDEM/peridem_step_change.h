// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_STEP_CHANGE_H
#define LMP_PERIDEM_STEP_CHANGE_H

#include "pointers.h"

#include <map>
#include <string>

namespace LAMMPS_NS {
class Fix;

namespace PeriDEM {

  /// Changes LAMMPS's time step, and has its fixes follow. All ranks call each function.
  class StepChange : protected Pointers {
   public:
    explicit StepChange(LAMMPS *lammps) : Pointers(lammps) {}

    /// Something of the script's that would go on with the old time step, and what to do about it.
    struct Holder {
      std::string name, cure;

      explicit operator bool() const { return !name.empty(); }
    };

    /// Before a run, which a time may end rather than a number of steps.
    void prepare(bool adapting, bool timed);
    /// Returns nothing, or else what cannot follow now, for which the step stays.
    Holder to(double step);
    /// Has fix deform spread its change over the run's present number of steps.
    void follow_length();
    /// After a reneighboring, in which fix pour may have booked its next insertion.
    void follow_pours();

   private:
    /// For each fix pour: the time step that it counts with, and the step of its next insertion.
    struct Pace {
      double step = 0;
      bigint next = -1;
    };
    std::map<int, Pace> paces;

    bool checked = false;    // whether nothing can hold the step in this run
    bool with_deadline = false;

    Holder holder(bool in_setup) const;
    Holder counting_variable() const;
    void refuse_to_adapt() const;
    void change_to(double step);
    void pace_pours(double step_before);
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
