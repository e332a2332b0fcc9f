// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_BLOW_UP_H
#define LMP_PERIDEM_BLOW_UP_H

#include "peridem_math.h"
#include "pointers.h"

#include <vector>

namespace LAMMPS_NS {
namespace PeriDEM {

  /// Stops a run that has become unstable, while its numbers are still finite. All ranks call it.
  class BlowUpWatch : protected Pointers {
   public:
    /// `length` is the farthest that a node may move in a step.
    BlowUpWatch(LAMMPS *lammps, double stable_step, double length) :
        Pointers(lammps), stable(stable_step), farthest(length)
    {
    }

    void check_speeds() const;

    /// For each step of a run above the stable step. Bonds that an instability breaks may leave
    /// slow dust and no fast node, so this looks at how the forces change.
    void check_forces();

   private:
    struct Earlier {
      tagint id;
      Vec3 force;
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
