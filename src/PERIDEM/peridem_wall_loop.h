// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_WALL_LOOP_H
#define LMP_PERIDEM_WALL_LOOP_H

#include "peridem_collective.h"
#include "peridem_nodes.h"
#include "peridem_threads.h"
#include "peridem_wall.h"

#include <functional>
#include <memory>

namespace LAMMPS_NS {
namespace PeriDEM {

  inline EnergyVirial virial_of(const WallContact &contact)
  {
    return EnergyVirial::of(0, contact.side.distance * contact.side.normal, contact.force);
  }

  /// One evaluation of the contacts between a group's nodes and some walls.
  class WallLoop : protected Pointers {
   public:
    /// `by_type` holds the coefficients of each atom type, from index 1.
    WallLoop(LAMMPS *lammps, Nodes &known, const std::vector<Wall> &given,
             std::vector<ContactCoefficients> by_type, const Space &space);

    const std::vector<ContactCoefficients> coefficients;

    /// Finds the contacts and their elastic forces, and adds them to each node's count.
    virtual void find_touching(int groupbit) = 0;

    /// Adds their forces, and returns this rank's load on each wall.
    virtual std::vector<WallLoad> apply() = 0;

    /// For the few steps that need more than sums.
    virtual void for_each_contact(const std::function<void(const WallContact &)> &visit) const = 0;

    /// Books the work of the last forces at the present velocities. Returns the energy that went into
    /// the corners' terms.
    double book_work(double duration, Ledger &ledger);

    double largest_radius() const;
    /// The stiffness of one wall at its stiffest, over the node's volume.
    double largest_stiffness(int type) const;

    /// A node that is behind a wall by this many contact radii or more, and that wall.
    Culprit behind(double depth) const;

   protected:
    Nodes &nodes;
    const std::vector<Wall> &walls;
    const double thickness;

    std::vector<WallPose> poses() const;
    virtual WallPower power() = 0;
  };

  std::unique_ptr<WallLoop> host_wall_loop(LAMMPS *lmp, Nodes &nodes,
                                           const std::vector<Wall> &walls,
                                           std::vector<ContactCoefficients> by_type,
                                           const Space &space, const Threads &threads);

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
