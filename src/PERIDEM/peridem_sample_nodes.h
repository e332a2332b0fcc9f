// SPDX-License-Identifier: GPL-2.0-only

// What the package knows of each atom, beyond what LAMMPS does.

#ifndef LMP_PERIDEM_SAMPLE_NODES_H
#define LMP_PERIDEM_SAMPLE_NODES_H

#include "peridem_bond_model.h"
#include "peridem_bond_surface_correction.h"
#include "peridem_contact_law.h"
#include "pointers.h"

#include <map>
#include <vector>

namespace LAMMPS_NS {
class Fix;

namespace PeriDEM {

  class RecordReader;
  class RecordWriter;

  struct Node {
    Vec3 reference{0, 0, 0};

    /// For the stable step: the stiffness of all the bonds the node ever had, over its base
    /// micromodulus and volume, and the reference distance to its nearest neighbor in the grain.
    double bond_stiffness = 0;
    double nearest = HUGE_VAL;

    tagint id = 0;    ///< the atom ID that bonds and pending cuts know the node by
    tagint grain = 0;
    int batch = -1;    ///< -1 until a run has seen the node
    int broken = 0, cut = 0;
    int touching = 0;    ///< its contacts not long ago, for balancing
  };

  /// The velocity that a node's last contact forces saw. A run's set-up repeats those forces if the
  /// node's velocity still has the hash `mark`.
  struct HeldVelocity {
    Vec3 velocity{0, 0, 0};
    std::uint64_t mark = 0;
  };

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
    /// Those of each grain, only while a restart file of version 3 is read.
    std::map<tagint, Vec3> saved_anchors;
  };

  /// What the owners of nodes send to their ghosts, in the way of LAMMPS's forward communication.
  class Message {
   public:
    virtual int pack(int n, const int *list, double *buffer) const = 0;
    virtual void unpack(int n, int first, const double *buffer) const = 0;

   protected:
    ~Message() = default;
  };

  class Nodes : protected Pointers {
   public:
    /// The most doubles for each node that share() sends.
    static constexpr int LARGEST_SHARE = 16;

    Nodes(LAMMPS *lammps, Fix *owner) : Pointers(lammps), fix(owner) {}

    std::vector<Node> node;
    std::vector<HeldVelocity> held;
    std::vector<SurfaceCorrection> surface;    ///< empty unless that correction is in use
    /// The middle of the box around the reference positions of each node's grain. It is empty until flaws
    /// need it, and is then kept, so that deleting nodes does not move the flaws.
    std::vector<Vec3> anchor;
    /// How much of a whole horizon each node's bonds ever filled. It is empty until a state-based solid
    /// needs it.
    std::vector<double> fullness;
    std::vector<Batch> batches;
    bigint known_count = 0;    ///< nodes that belonged to a batch at the last set-up

    // Owned nodes and ghosts, from one reneighboring to the next
    std::vector<double> volume;
    std::vector<int> contacts;    ///< in this step, walls included

    /// During a run's set-up: the velocities that friction and damping see, ghosts included.
    std::vector<Vec3> setup_velocities;
    /// Those, or else LAMMPS's.
    const double *force_velocities() const;
    /// If the time step has changed since the last forces, the one that they saw; otherwise 0.
    double step_of_last_forces = 0;
    ContactTime contact_time() const;
    /// After a step or a set-up: the velocity that the forces on a touching node or ghost saw.
    Vec3 last_force_velocity(int i) const;

    /// After a step, from its counts of contacts: notes which held velocities are in force.
    void mark_velocities();
    void note_touching();
    /// All ranks call it, if ghosts need theirs too.
    void choose_setup_velocities(bool for_ghosts);

    Node &operator[](int i) { return node[i]; }
    const Node &operator[](int i) const { return node[i]; }

    bool same_grain(int i, int j) const
    {
      return node[i].grain == node[j].grain && node[i].batch == node[j].batch;
    }

    /// From i to j, which are of one grain.
    Vec3 reference_offset(int i, int j) const
    {
      return batches[node[i].batch].period.nearest(node[j].reference - node[i].reference);
    }

    bool anchored(int i) const { return node[i].batch >= 0 && batches[node[i].batch].anchored; }
    /// From the grain's anchor to the node's reference position.
    Vec3 place_in_grain(int i) const
    {
      return batches[node[i].batch].period.nearest(node[i].reference - anchor[i]);
    }

    bool has_anchors() const;

    /// Whether the next run takes the node's reference position. `bonds` may be null.
    bool is_new(int i, const BondModel *bonds) const;
    /// Notes where the nodes are that no run has seen, in case a rerun moves them before its set-up.
    void note_positions();

    Period period() const;

    /// The mean node volume, to the same bits on any number of ranks. It is fixed once a run has seen
    /// nodes, so that the defaults derived from it do not jump when grains come or go.
    double mean_volume() const;
    /// The same for each type, from index 1, and fixed once a run has seen the type; 0 until then.
    std::vector<double> mean_volumes() const;
    /// A type that arrives during a run keeps the mean of its molecule templates, which is in use.
    void fix_mean_volumes(bool in_setup);
    /// For each type, from index 1; 0 where it has no nodes.
    std::vector<double> largest_volumes() const;
    double largest_volume() const;
    /// The same with the nodes of molecule templates, which may yet arrive.
    double largest_expected_volume() const;
    /// `bonds` gives the thickness of a 2D sample. If it is null, the nodes are taken for cubes.
    Space space(const BondModel *bonds) const;
    double mean_spacing(const BondModel *bonds) const;
    /// For each type, from index 1. One that has had no nodes takes that of its molecule templates, or
    /// else that of the whole sample.
    std::vector<double> mean_spacings(const BondModel *bonds) const;

    /// Makes the new nodes a batch, at the positions that they have or else at those noted. Returns the
    /// farthest that one is from there. `bonds` may be null.
    double adopt_new(const BondModel *bonds, bool as_noted);
    void update_volumes();

    /// Copies each owned node's element to its ghosts.
    template <class T> void share(std::vector<T> &values)
    {
      static_assert(sizeof(T) <= LARGEST_SHARE * sizeof(double), "too large for the buffers");
      share(values.data(), sizeof(T));
    }
    /// The owned nodes that share() reads, in no order and some of them twice. All ranks call it.
    std::vector<int> shared_nodes();
    /// A message of at most that many doubles for each node. All ranks call it.
    void send(const Message &message, int doubles);
    const Message *in_transit = nullptr;

    void grow(int nmax);
    void copy(int from, int to);
    void reset(int i);
    void write_node(int i, RecordWriter &record) const;
    void read_node(int i, RecordReader &record);
    void write_batches(RecordWriter &record) const;
    void read_batches(RecordReader &record);
    void write_mean_volumes(RecordWriter &record) const;
    void read_mean_volumes(RecordReader &record);
    double memory_usage() const;

   private:
    Fix *fix;
    double fixed_mean_volume = 0;
    std::vector<double> fixed_by_type;

    double present_mean(int type, double largest) const;
    void share(void *values, int bytes);
    void add_batch(Batch batch);
    bool corrects_surface() const;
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
