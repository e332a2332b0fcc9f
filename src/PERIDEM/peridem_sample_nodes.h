// SPDX-License-Identifier: GPL-2.0-only

// What the package knows of each atom, beyond what LAMMPS does.

#ifndef LMP_PERIDEM_SAMPLE_NODES_H
#define LMP_PERIDEM_SAMPLE_NODES_H

#include "atom.h"
#include "peridem_bond_model.h"
#include "peridem_bond_stencil.h"
#include "peridem_bond_surface_correction.h"
#include "peridem_contact_frame.h"
#include "peridem_sample_fields.h"
#include "peridem_sample_turnover.h"

#include <algorithm>

namespace LAMMPS_NS {
namespace PeriDEM {

  /// The nodes that one run saw first. Only they share a reference configuration, so only they can
  /// be of one grain.
  struct Batch {
    Period period;
    bool bonded = false;    ///< whether there was a bond style
    Correction correction = Correction::NONE;
    TypeTable<double> horizon;    ///< 0 for types that had no nodes

    /// Two nodes of a grain were bonded for certain if they were this close.
    double bonded_within = 0;

    bool anchored = false;
  };

  /// Finds the fields on the host. DeviceNodes does the same for a device.
  struct OnHost {
    template <class T> const T *read(const Field<T> &field) const { return field.data(); }
  };

  class Nodes : public NodeFields {
   public:
    using NodeFields::NodeFields;

    // Restart files hold the names of the saved fields, so those never change.
    Field<Vec3> reference = declare<Vec3>("reference", Saved::YES, Ghosts::AT_RENEIGHBORING);
    /// The atom ID that bonds and pending cuts know the node by.
    Field<tagint> id = declare<tagint>("id", Saved::YES, Ghosts::AT_RENEIGHBORING);
    Field<tagint> grain = declare<tagint>("grain", Saved::YES, Ghosts::AT_RENEIGHBORING);
    /// The node's place in `batches`, or -1 until a run has seen the node.
    Field<int> batch = declare("batch", Saved::YES, Ghosts::AT_RENEIGHBORING, -1);
    /// The numbers of bonds that the node has lost.
    Field<int> broken = declare<int>("broken", Saved::YES, Ghosts::ON_REQUEST);
    Field<int> cut = declare<int>("cut", Saved::YES, Ghosts::ON_REQUEST);
    /// For the stable step: the stiffness of all the bonds that the node ever had, over its base
    /// micromodulus and volume, and the reference distance to its nearest neighbor in the grain.
    Field<double> bond_stiffness =
        declare<double>("bond stiffness", Saved::YES, Ghosts::ON_REQUEST);
    Field<double> nearest = declare("nearest", Saved::YES, Ghosts::ON_REQUEST, HUGE_VAL);
    /// The velocity that the node's last contact forces saw. A run's set-up repeats those forces if the
    /// node's present velocity still has the hash `held_mark`.
    Field<Vec3> held_velocity = declare<Vec3>("held velocity", Saved::YES, Ghosts::ON_REQUEST);
    Field<std::uint64_t> held_mark =
        declare<std::uint64_t>("held mark", Saved::YES, Ghosts::ON_REQUEST);
    /// Each reneighboring works the volumes out again, for ghosts too.
    Field<double> volume = declare<double>("volume", Saved::NO, Ghosts::ON_REQUEST);
    /// The node's contacts in this step, walls included, and a recent such count for balancing.
    Field<int> contacts = declare<int>("contacts", Saved::NO, Ghosts::WHILE_TOUCHING);
    Field<int> recent_contacts = declare<int>("recent contacts", Saved::NO, Ghosts::ON_REQUEST);

    // These three are declared only once a batch needs them.
    Field<SurfaceCorrection> surface{};
    /// The middle of the box around the reference positions of the node's grain. Flaws are placed from
    /// there. It is kept, so that deleting nodes does not move the flaws.
    Field<Vec3> anchor{};
    /// How much of a whole horizon the node's bonds ever filled. Only the state-based solid needs it.
    Field<double> declare_fullness()
    {
      return declare<double>("fullness", Saved::YES, Ghosts::AT_RENEIGHBORING);
    }

    /// LAMMPS shifts a periodic ghost, and rounds. This field gives a ghost its owner's own position.
    Field<Vec3> declare_owner_positions()
    {
      return declare<Vec3>("owner position", Saved::NO, Ghosts::ON_REQUEST);
    }
    /// Fills that field from the host's positions. All ranks call it.
    const Vec3 *share_owner_positions();
    /// The same for any field and any of LAMMPS's arrays.
    const Vec3 *share_copy(Field<Vec3> field, const double *array);

    /// The fields that the contact law reads, wherever the loop runs.
    template <class Where = OnHost> ContactInputs contact_inputs(Where &&where = Where()) const
    {
      return {where.read(volume), where.read(contacts)};
    }

    /// Declared by the styles that use them.
    Field<NodeSpin> spin{};
    Field<CellPlace> cell_place{};
    Field<Site> site{};
    bool has_site(int i) const { return site.column && site[i].longest2 > 0; }

    // What those styles tell the contacts, for one run
    bool couples = false;    ///< whether friction keeps its couple
    BoxFlow flow{};
    double moment_rounding = 0, response_rounding = 0;

    template <class Where = OnHost> ContactFrame contact_frame(Where &&where = Where()) const
    {
      return {couples ? where.read(spin) : nullptr,
              flow.carried == BoxFlow::FRAGMENTS ? where.read(cell_place) : nullptr, flow,
              moment_rounding, response_rounding};
    }

    Turnover turnover;    ///< of the last reneighboring

    std::vector<Batch> batches;
    bigint known_count = 0;    ///< nodes that belonged to a batch at the last set-up

    /// The velocities that friction and damping see: the held ones in a run's set-up, and else LAMMPS's.
    const double *force_velocities() const;
    /// From a set-up to the first step, ghosts have held velocities too.
    bool ghosts_hold_velocities = false;
    /// If the time step has changed since the last forces, the one that they saw; otherwise 0.
    double step_of_last_forces = 0;
    ContactTime contact_time() const;
    /// After a step or a set-up: the velocity that the forces on a touching node or ghost saw.
    Vec3 last_force_velocity(int i) const;

    /// After a step, from its counts of contacts: notes which held velocities are in force.
    void mark_velocities();
    /// Whether an owned node still has the velocity that it had then, and touched something.
    bool holds_velocity(int i) const;
    /// Adds to the velocity of an owned node, and to the velocity that its last forces saw.
    void change_frame(int i, const Vec3 &velocity);
    void note_recent_contacts()
    {
      std::copy_n(contacts.data(), atom->nlocal, recent_contacts.data());
    }
    /// Decides which velocities a set-up uses. All ranks call it, if `for_ghosts` is true.
    void choose_setup_velocities(bool for_ghosts);

    bool same_grain(int i, int j) const { return grain[i] == grain[j] && batch[i] == batch[j]; }

    /// From i to j, which are of one grain.
    Vec3 reference_offset(int i, int j) const
    {
      return batches[batch[i]].period.nearest(reference[j] - reference[i]);
    }

    bool anchored(int i) const { return batch[i] >= 0 && batches[batch[i]].anchored; }
    /// From the grain's anchor to the node's reference position.
    Vec3 place_in_grain(int i) const
    {
      return batches[batch[i]].period.nearest(reference[i] - anchor[i]);
    }
    /// Declares `surface` and `anchor`, if any batch needs them.
    void declare_batch_fields();

    /// Whether the next run takes the node's reference position. `bonds` may be null.
    bool is_new(int i, const BondModel *bonds) const;
    /// Notes where the nodes are that no run has seen, in case a rerun moves them before its set-up.
    void note_positions();

    Period period() const;

    /// The mean node volume, to the same bits on any number of ranks. It is fixed once a run has seen
    /// nodes, so that the defaults derived from it do not jump when grains come or go.
    double mean_volume() const;
    /// The mean volume for each type, from index 1. It is fixed once a run has seen the type; 0 until then.
    std::vector<double> mean_volumes() const;
    /// A type that arrives during a run keeps the mean of its molecule templates, which is in use.
    void fix_mean_volumes(bool in_setup);
    /// For each type, from index 1; 0 where it has no nodes.
    std::vector<double> largest_volumes() const;
    double largest_volume() const;
    /// This also counts the nodes of molecule templates, which may yet arrive.
    double largest_expected_volume() const;
    /// `bonds` gives the thickness of a 2D sample. If it is null, the nodes are taken for cubes.
    Space space(const BondModel *bonds) const;
    double mean_spacing(const BondModel *bonds) const;
    /// For each type, from index 1. A type that has had no nodes takes the spacing of its molecule
    /// templates, or else that of the whole sample.
    std::vector<double> mean_spacings(const BondModel *bonds) const;

    /// Makes the new nodes a batch, at their present positions or at those of note_positions(). Returns
    /// the largest distance of a node from its reference position. `bonds` may be null.
    double adopt_new(const BondModel *bonds, bool as_noted);
    void update_volumes();

    void transfer_node(int i, Record &record);
    void transfer_batches(Record &record);
    void transfer_mean_volumes(Record &record);

   private:
    double fixed_mean_volume = 0;
    std::vector<double> fixed_by_type;

    double present_mean(int type, double largest) const;
    void read_unnamed_values(int i, Record &record);
  };

  /// A mass times this is a force over an acceleration. It is 1 in SI, but not in every unit system.
  double mass_unit(const LAMMPS *lmp);

  /// As the thermo keyword `time` gives it.
  double simulated_time(const Update *update);

  /// Whether LAMMPS may skip a step's check of how far the atoms have moved.
  bool reneighboring_is_delayed(const Neighbor *neighbor);

  /// The first element of one of LAMMPS's per-atom arrays, which an empty rank may not have.
  inline double *flat(double **array)
  {
    return array ? array[0] : nullptr;
  }

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
