// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_STEP_BACKEND_H
#define LMP_PERIDEM_STEP_BACKEND_H

#include "peridem_bond_loop.h"
#include "peridem_contact_loop.h"
#include "peridem_step_interaction.h"
#include "peridem_wall_loop.h"

#include <memory>

namespace LAMMPS_NS {
namespace PeriDEM {

  /// Where a run's loops are carried out. This one is the host's threads, on LAMMPS's host arrays. The
  /// /kk styles bring their own.
  class Backend : protected Pointers {
   public:
    Backend(LAMMPS *lammps, Sample &known, std::unique_ptr<Threads> team) :
        Pointers(lammps), threads(std::move(team)), sample(known)
    {
    }

    const std::unique_ptr<Threads> threads;
    LateKick *late_kick = nullptr;    ///< an integrator's, from its set-up to the next init()

    /// The back end that these styles ask for.
    static std::unique_ptr<Backend> choose(LAMMPS *lmp, Sample &sample,
                                           const std::vector<Interaction *> &interactions);

    virtual bool on_device() const { return false; }
    /// For the log.
    virtual std::string describe() const;

    virtual std::unique_ptr<BondLoop> bond_loop();
    virtual std::unique_ptr<ContactLoop> contact_loop();
    virtual std::unique_ptr<WallLoop> wall_loop(WallModel model);

    /// Zeroes each node's count of contacts.
    virtual void clear_contacts();
    /// Keeps the velocities of the nodes that have contacts.
    virtual void hold_velocities();

    virtual void add_forces(const std::vector<NodeLoad> &forces);
    /// Moves each node by a change of the cell's edges times its centre, and by that of the cell's corner.
    virtual void carry_nodes(const UpperTriangle &change, const Vec3 &shift);

    /// False only if all owned nodes are nearer than that to their centres in a cell. The distance is in
    /// fractions of the edges, which `inverse` works out.
    virtual bool may_have_outlying_nodes(const UpperTriangle & /*inverse*/, double /*distance*/)
    {
      return true;
    }

    /// Before LAMMPS checks how far the nodes have moved. A device may put off that check. A node that is faster
    /// than `fastest` has to come to the host at a reneighboring.
    virtual void put_off_reneighboring(double /*fastest*/) {}
    /// Makes the check that was put off, and reneighbors if need be. Each pre_force() starts with it.
    virtual void reneighbor_if_due() {}

    // A device has its own copy of the arrays. Code that reads or writes them on the host says so.

    /// After a reneighboring, and before the loops' refresh(). It sets Nodes::turnover, and the host then has
    /// the atoms that are not settled.
    virtual void refresh();
    /// Without a device, this gives a kick that the integrator has put off.
    virtual void fetch_atoms();
    /// As fetch_atoms(), for code that reads only the positions.
    virtual void fetch_positions() { fetch_atoms(); }
    /// Only the positions and velocities, as the forces see them.
    virtual void fetch_motion() {}
    virtual void atoms_changed() {}
    virtual void fetch_field(Column &) {}
    virtual void field_changed(const Column &) {}
    /// The counts of contacts, and the held velocities.
    void fetch_contacts();
    /// Waits for the loops' sums, and hands them to their receivers. Each step's forces end with it.
    virtual void fetch_sums() {}

   protected:
    Sample &sample;
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
