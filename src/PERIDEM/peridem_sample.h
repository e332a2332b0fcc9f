// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_SAMPLE_H
#define LMP_PERIDEM_SAMPLE_H

#include "peridem_bond_cut_list.h"
#include "peridem_contact_history.h"
#include "peridem_measure_tally.h"
#include "peridem_measure_timing.h"

namespace LAMMPS_NS {
namespace PeriDEM {

  class Bonding;

  /// All that is known of the grains beyond LAMMPS's atoms. It outlives the styles, and knows none.
  class Sample : protected Pointers {
   public:
    /// `carrier` is the fix through which messages go to ghosts.
    Sample(LAMMPS *lammps, Fix *carrier) :
        Pointers(lammps), nodes(lammps, carrier), bonds(lammps, nodes), history(lammps, nodes),
        cuts(lammps, nodes, bonds)
    {
    }

    Nodes nodes;
    BondTable bonds;
    ContactHistory history;
    CutList cuts;
    Ledger ledger;
    Timing timing;    ///< of the present run, or else the last

    // The materials of the run, as its interactions gave them
    std::unique_ptr<const BondModel> bond_model;    ///< null if no bonds act
    TypeTable<ContactCoefficients> contact;    ///< of no types if nodes do not touch each other
    Stick stick = Stick::SPRING;
    void forget_materials();

    bool has_contact() const { return contact.types() > 0; }
    bool has_pair_forces() const { return bond_model || has_contact(); }
    double largest_contact_radius() const;
    Space space() const { return nodes.space(bond_model.get()); }
    double mean_spacing() const { return nodes.mean_spacing(bond_model.get()); }

    int fresh_batch = -1;    ///< the batch that the last set-up made, if any
    bigint forces_step =
        -1;    ///< of the last evaluation, or -1 if atoms have since moved in memory
    /// An error unless the atoms are as the last evaluation left them. All ranks call it.
    void require_forces(const std::string &compute) const;

    bool styles_initialised = false;    ///< since the internal fix last was
    bool replaying = false;             ///< whether the positions are those of a rerun's frame

    struct Amount {
      double nodes, mass;
    };
    Amount lost{0, 0};    ///< during runs, until someone clears it

    /// That of all ranks, which is no arrival.
    void gain_mass(double mass) { carried.mass += mass; }

    /// After a reneighboring: follows new IDs and losses, bonds new nodes and applies the cuts. Returns whether
    /// anything may have changed. All ranks call it.
    bool take_in_changes(bool in_setup);

    // Each part that has something for every node is in all five of these.
    void grow(int nmax);
    void copy(int from, int to);
    void reset(int i);
    RecordWriter write_node(int i) const;
    void read_node(int i, RecordReader record);

    /// What does not belong to a node. All ranks call them.
    RecordWriter write_whole(const Ledger &booked) const;
    void read_whole(RecordReader record);
    double memory_usage() const;

   private:
    Amount carried{0, 0};    // at the last reneighboring

    void follow_renumbering(bool warn);
    bool follow_losses(const Amount &known, double nodes_now);
    void bond_new(Bonding &bonding);
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
