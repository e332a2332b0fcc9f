// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_WALL_LOOP_H
#define LMP_PERIDEM_WALL_LOOP_H

#include "peridem_collective.h"
#include "peridem_contact_law.h"
#include "peridem_nodes.h"
#include "peridem_tally.h"
#include "peridem_wall.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// One evaluation of the contacts between a group's nodes and some walls.
  class WallLoop : protected Pointers {
   public:
    struct Contact {
      int node, wall;
      HalfSpace side;
      Spring spring;           ///< of this wall alone
      double corner;           ///< what the other walls add to its force
      Vec3 force, friction;    ///< on the node
      double damping;
    };

    /// `by_type` holds the coefficients of each atom type, from index 1.
    WallLoop(LAMMPS *lammps, Nodes &known, const std::vector<Wall> &given,
             std::vector<ContactCoefficients> by_type, const Space &where);

    const std::vector<ContactCoefficients> coefficients;
    std::vector<Contact> contacts;

    /// Finds the contacts and their elastic forces, and adds them to each node's count.
    void find_touching(int groupbit);

    /// Adds their forces, for the velocities `v`, and returns this rank's load on each wall.
    std::vector<WallLoad> apply(const double *v);

    /// Books the work of the last forces at the present velocities. Returns the energy that went into
    /// the corners' terms, which have no potential.
    double book_work(double duration, Ledger &ledger) const;

    /// The stiffness of one wall at its stiffest, over the node's volume.
    double largest_stiffness(int type) const;

    /// A node that is behind a wall by this many contact radii or more, and that wall.
    Culprit behind(double depth) const;

   private:
    Nodes &nodes;
    const std::vector<Wall> &walls;
    Space space;
    std::vector<int> nearby;
    double travel = 0;    // of any wall, since `nearby` was listed
    std::vector<HalfSpace> sides;
    std::vector<double> corrections;

    bool nearby_is_stale();
    void list_nearby();
    double force_scale(const ContactCoefficients &c) const;
    void add_contacts(int i);
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
