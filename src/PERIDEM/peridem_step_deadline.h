// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_STEP_DEADLINE_H
#define LMP_PERIDEM_STEP_DEADLINE_H

#include "pointers.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// Ends a run with the first step that reaches a simulated time.
  class Deadline : protected Pointers {
   public:
    Deadline(LAMMPS *lammps, double when) : Pointers(lammps), time(when) {}

    /// Lets runs go ahead again.
    ~Deadline() override { release(); }

    /// Once a constant time step is known. Has LAMMPS spread ramp(), and all else that goes from a start
    /// to a stop value, over the steps that the run will take. Returns whether their number has changed.
    bool shorten_run();
    /// An error if the run has steps, and the time has come already.
    void before_run();
    /// Once the next step's length is known. Announces it, if it is the last.
    void look_ahead();
    /// At the end of a step. If that is the last, stops the run and has all output written.
    bool enforce();
    /// Lets further runs go ahead, unless they may be the further parts of this one.
    void after_run();

    /// If the time step stayed as it is.
    double steps_left() const;

   private:
    double time;
    bigint last_step = -1;
    bool stopped = false;
    bool overdue = false;     // whether the time had come before the next step
    bool own_span = false;    // whether the run command has no start or stop

    void release();
    void refuse_further_steps() const;
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
