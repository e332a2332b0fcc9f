// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_HOST_BOND_LOOP_H
#define LMP_PERIDEM_HOST_BOND_LOOP_H

#include "peridem_bond_loop.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// The bond loop on a CPU: the SIMD kernel, with a tile for each task.
  class HostBondLoop : public BondLoop {
   public:
    HostBondLoop(LAMMPS *lammps, Nodes &known, BondTable &bonds, const Threads &team) :
        BondLoop(lammps, known, bonds), threads(team), desks(team.count())
    {
    }

    double run(const Tally &tally) override;

   private:
    /// What one thread works with. Most of the memory is never touched.
    struct Desk {
      Desk();
      int *room_for_failures(std::size_t count);

      TileSpace *space;
      std::vector<Failure> failures;
      std::vector<EnergyVirial> by_slot;

     private:
      std::unique_ptr<char[]> storage;
      std::unique_ptr<int[]> entries;
      std::size_t room = 0;
    };

    /// Kept for each tile, so that the totals do not depend on the threads.
    struct Outcome {
      double fracture_energy;
      EnergyVirial tally;
      Ends broken;
    };

    const Threads &threads;
    std::vector<Desk> desks;
    std::vector<Outcome> outcomes;
    std::vector<Vec3> owner_positions;

    const double *positions(const Period &period);
    void evaluate(BondTile &tile, const double *x, const Period *period, Desk &desk,
                  Outcome &outcome) const;
    static EnergyVirial tally_tile(const BondTile &tile, const Period *period, const Tally &tally,
                                   Desk &desk);
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
