// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_WALL_LOOP_H
#define LMP_PERIDEM_WALL_LOOP_H

#include "peridem_sample.h"
#include "peridem_wall.h"
#include "peridem_wall_set.h"

#include <functional>
#include <memory>

namespace LAMMPS_NS {
namespace PeriDEM {

  /// The walls of one fix, and how they push.
  struct WallModel {
    const std::vector<Wall> &walls;
    std::vector<ContactHistory::Partner> names;
    std::vector<ContactCoefficients> coefficients;    ///< of each atom type, from index 1
  };

  /// One evaluation of the contacts between a group's nodes and some walls.
  class WallLoop : protected Pointers {
   public:
    WallLoop(LAMMPS *lammps, Sample &sample, WallModel model);

    const std::vector<ContactCoefficients> coefficients;

    /// After a reneighboring.
    virtual void refresh() = 0;
    void hand_back(ContactHistory &store) const;

    /// Finds the contacts, and adds them to each node's count.
    virtual void find_touching(int groupbit) = 0;
    /// Their elastic forces, unless find_touching() has worked those out already.
    virtual void find_springs() {}

    /// Then adds their forces. `loads` gets this rank's on each wall, by Backend::fetch_sums().
    virtual void apply(std::vector<WallLoad> &loads) = 0;

    /// For the few steps that need more than sums.
    virtual void for_each_contact(const std::function<void(const WallContact &)> &visit) const = 0;

    /// Those of the last forces, on the nodes whose families carry them.
    std::vector<NodeLoad> couples() const;

    /// Of the last forces, at the present velocities.
    virtual void power(const Receiver<WallPower> &then) = 0;

    /// The stiffness of one wall at its stiffest, over the node's volume.
    double largest_stiffness(int type, double largest_volume) const;

    /// A node that is behind a wall by this many contact radii or more, or has just passed through a mesh,
    /// and that wall.
    Culprit behind(double depth) const;

   protected:
    Nodes &nodes;
    const std::vector<Wall> &walls;
    const ContactHistory &history;
    const std::vector<ContactHistory::Partner> names;
    const double thickness;
    bool remembers = false;
    double stiffest = 0;    ///< of any one contact

    WallSet wall_set(const WallPose *all, int first, int last) const
    {
      return {all, first, last, thickness};
    }
    std::vector<WallPose> poses() const;
    /// A device leaves out the contacts of the nodes that will be settled.
    virtual void for_each_handed_back(const std::function<void(const WallContact &)> &visit) const
    {
      for_each_contact(visit);
    }
    /// Appends a contact with only its names and its memory, for each that the history has of node i.
    void list_remembered(int i, std::vector<WallContact> &known) const;
  };

  std::unique_ptr<WallLoop> host_wall_loop(LAMMPS *lmp, Sample &sample, WallModel model,
                                           const Threads &threads);

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
