// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_STEP_CHANGE_H
#define LMP_PERIDEM_STEP_CHANGE_H

#include "pointers.h"

#include <map>

namespace LAMMPS_NS {
class Fix;

namespace PeriDEM {

  /// Changes LAMMPS's time step, and has its fixes follow. All ranks call each function.
  class StepChange : protected Pointers {
   public:
    explicit StepChange(LAMMPS *lammps) : Pointers(lammps) {}

    /// Returns null, or else a fix that cannot follow now, for which the step stays.
    const Fix *to(double step);
    /// A fix that could not follow in the middle of a run, or null.
    const Fix *holder_in_runs() const;
    /// After a reneighboring, in which fix pour may have booked its next insertion.
    void follow_pours();

   private:
    /// For each fix pour: the time step that it counts with, and the step of its next insertion.
    struct Pace {
      double step = 0;
      bigint next = -1;
    };
    std::map<int, Pace> paces;

    const Fix *holder() const;
    void change_to(double step);
    void pace_pours(double step_before);
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
