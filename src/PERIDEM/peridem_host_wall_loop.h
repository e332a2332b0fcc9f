// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_HOST_WALL_LOOP_H
#define LMP_PERIDEM_HOST_WALL_LOOP_H

#include "peridem_threads.h"
#include "peridem_wall_loop.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// The wall loop on a CPU. It visits only the nodes near a wall, with a task for each block of nodes.
  class HostWallLoop : public WallLoop {
   public:
    HostWallLoop(LAMMPS *lammps, Nodes &known, const std::vector<Wall> &given,
                 std::vector<ContactCoefficients> by_type, const Space &space,
                 const Threads &team) :
        WallLoop(lammps, known, given, std::move(by_type), space),
        threads(team)
    {
    }

    void find_touching(int groupbit) override;
    std::vector<WallLoad> apply() override;
    void for_each_contact(const std::function<void(const WallContact &)> &visit) const override;

   private:
    /// A node, and the run of walls that it may touch.
    struct Nearby {
      int node, first_wall, last_wall;
    };

    struct Block {
      std::vector<Nearby> nearby;
      std::vector<WallContact> contacts;
      std::vector<WallLoad> loads;
      WallPower power;
    };

    const Threads &threads;
    std::vector<Block> blocks;
    double travel = 0;    // of any wall, since the nearby nodes were listed

    WallPower power() override;
    bool nearby_is_stale();
    void list_nearby(const std::vector<WallPose> &now);
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
