// SPDX-License-Identifier: GPL-2.0-only

// Warns of what a mesh does to nodes without any force: it may sweep past them within one step, slip between
// them into their grain, or end short of a periodic boundary.

#ifndef LMP_PERIDEM_WALL_MESH_WATCH_H
#define LMP_PERIDEM_WALL_MESH_WATCH_H

#include "peridem_sample.h"
#include "peridem_wall.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  class Backend;

  /// Each warning is given once. All ranks call each function.
  class MeshWatch : protected Pointers {
   public:
    MeshWatch(LAMMPS *lammps, const Fix &owner, const std::vector<Wall> &all) :
        Pointers(lammps), fix(owner), walls(all)
    {
    }

    /// In each step and set-up, once the nodes, their ghosts and the walls have moved.
    void look(const Sample &sample, Backend &backend, double contact_radius);
    void look_for_intrusions(const Sample &sample, Backend &backend);

   private:
    const Fix &fix;
    const std::vector<Wall> &walls;
    bool warned_of_sweep = false, warned_of_intrusion = false, warned_of_end = false;
    bigint reneighbored = -2;    // the step of the last reneighboring
    int steps = 0;               // since the last look for intrusions
    double travel = 0;           // of any mesh, in those steps

    void look_for_sweeps(Backend &backend);
    void look_at_ends();
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
