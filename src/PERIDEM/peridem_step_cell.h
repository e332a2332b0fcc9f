// SPDX-License-Identifier: GPL-2.0-only

// The motion of a periodic cell, and of the nodes with it.
//
// A change of the cell moves each fragment as a whole, as far as it moves the fragment's centre. So the change
// strains no bond, and a node's velocity is that relative to the cell's flow. The stress that does work on such a
// motion is that of the contacts, with the branches between the fragments' centres. A body that is bonded to its own
// image has to follow the cell's strain, so each of its nodes is its own centre.

#ifndef LMP_PERIDEM_STEP_CELL_H
#define LMP_PERIDEM_STEP_CELL_H

#include "peridem_step_backend.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// All ranks call each function.
  class Cell : protected Pointers {
   public:
    /// For one run. `bond_style` may be null.
    Cell(LAMMPS *lammps, Sample &known, Backend &chosen, Interaction *bond_style);

    /// Before LAMMPS sizes its messages for migrating nodes.
    static void declare_places(Nodes &nodes);

    /// After a reneighboring: takes each node's centre to the image beside the node. The centres are found anew if
    /// `renew` is true, or if they would part two bonded nodes.
    void follow_nodes(bool renew);

    /// Tells the contacts of a velocity gradient. advance() also applies it for a time step.
    void announce(const UpperTriangle &gradient);
    void advance(const UpperTriangle &gradient);

    /// Whether a tilt is more than half of the edge that it lies along.
    bool needs_flip() const;
    /// Before LAMMPS exchanges atoms: gives the same lattice of images by the least tilted cell.
    void flip();

    /// Of all ranks, from the last forces.
    CellLoad load();
    double volume() const;

   private:
    Sample &sample;
    Nodes &nodes;
    Backend *const backend;
    Interaction *const bonds;
    bool followed = false;    // whether follow_nodes() has been called
    bool any_spanning = false;

    Vec3 fractions(const Vec3 &offset) const;
    UpperTriangle inverse() const;
    Vec3 place_of(int i) const;
    void align(int i);
    void align(int first, int last);
    void align_ghosts();
    double safe_distance() const;
    bool follow_turnover();
    std::vector<int> parted_nodes() const;
    void find_centres();
    CellLoad load_of_spanning_bonds();
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
