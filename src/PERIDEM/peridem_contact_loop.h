// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_CONTACT_LOOP_H
#define LMP_PERIDEM_CONTACT_LOOP_H

#include "peridem_contact_pairs.h"
#include "peridem_step_present.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  /// The search for the contacts between nodes, and one evaluation of them.
  class ContactLoop : protected Pointers {
   public:
    ContactLoop(LAMMPS *lammps, Sample &sample);

    /// Whether any contact has a memory.
    bool remembers() const { return with_memory; }

    /// After a reneighboring, once the history is shared. `altered` is true if bonds may have been cut.
    virtual void refresh(bool altered) = 0;
    /// In each step, once the ghosts are in place and before any force is evaluated.
    virtual void look_ahead() {}

    /// This rank's share.
    struct Outcome {
      ContactPower power;     ///< at the velocities that the forces saw
      double shear_energy;    ///< in the tangential springs
      FrameSums frame;
      bool apart;    ///< false if some nodes are coincident, and the forces no good
    };

    /// Takes in the pairs that broken bonds have just freed, finds the pairs that touch, adds them to each
    /// node's count of contacts, and adds their forces. It calls `counted` between the counts and the forces.
    virtual void run(const Tally &tally, const std::function<void()> &counted,
                     const Receiver<Outcome> &then) = 0;

    /// If friction keeps its couple: the last ones, on the owned nodes whose families carry them.
    virtual std::vector<NodeLoad> couples() = 0;

    /// This rank's share of the power of the last forces, at the present velocities.
    virtual void power_now(const Receiver<ContactPower> &then) const = 0;
    /// The energy in the tangential springs at the last evaluation. The pair style sets it.
    double shear_energy = 0;
    /// This rank's share of the energy in all springs, from the host's positions. It is slow, and
    /// meant for a step that tallied nothing.
    double stored_energy() const;

    /// The memory of each touching pair whose node with the lower ID is owned. In a reneighboring, a device
    /// keeps those of the pairs whose nodes will both be settled.
    virtual void hand_back(ContactHistory &store) const = 0;

    /// Adds each touching pair's stiffness, from the host's positions.
    void add_contacts(PresentStep &step) const;

    /// Gives the last force on a from b, and a's offset from b, for each touching pair whose a is owned.
    using Visit = std::function<void(int a, int b, const Vec3 &offset, const ContactForce &force)>;
    void for_each_touching(const Visit &visit) const;

    /// The overlaps between grains, other than by rounding, that involve that batch of nodes.
    Culprit overlapping(int newest) const;
    Culprit coincident() const;
    /// Of the host.
    virtual double memory_usage() const { return 0; }

   protected:
    Nodes &nodes;
    const ContactHistory &history;
    const TypeTable<ContactCoefficients> &coefficients;
    bool dissipative = false, with_memory = false;
    bool updates_ghosts = false;    ///< whether the forces need the fields of touching ghosts

    /// Each pair that touches at the present positions and has an owned node, in the order of the IDs.
    virtual ContactPairs touching_now() const = 0;

    /// Without friction and damping, only a cell's load needs the frame.
    bool needs_frame() const
    {
      return nodes.flow.carried == BoxFlow::FRAGMENTS ||
          (dissipative && nodes.contact_frame().any());
    }
    /// Those that are not zero, of one for each owned node.
    static std::vector<NodeLoad> listed(const std::vector<Vec3> &couples);
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
