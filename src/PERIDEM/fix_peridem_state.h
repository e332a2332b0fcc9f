// SPDX-License-Identifier: GPL-2.0-only

#ifdef FIX_CLASS
// clang-format off
FixStyle(PERIDEM/STATE,FixPeridemState);
// clang-format on
#else

#ifndef LMP_FIX_PERIDEM_STATE_H
#define LMP_FIX_PERIDEM_STATE_H

#include "fix.h"

#include <memory>

namespace LAMMPS_NS {

namespace PeriDEM {
  class AtomOrder;
  class Backend;
  class BlowUpWatch;
  class BondTable;
  class CutList;
  class Nodes;
  class RecordWriter;
  struct BondModel;
  struct Cut;
  struct Ledger;
  struct Space;
}    // namespace PeriDEM

class FixWallPeridem;
class PairPeridemContact;
class PairPeridemPMB;

/// The internal fix. It owns the reference state and the bonds, which outlive pair styles, carries
/// them through exchange, sorting and restart, and puts the other styles' set-up in order.
class FixPeridemState : public Fix {
  struct Parts;
  std::unique_ptr<Parts> parts;    // what the references below refer to

 public:
  FixPeridemState(class LAMMPS *, int, char **);
  ~FixPeridemState() override;
  int setmask() override;
  void init() override;
  void setup_pre_exchange() override;
  void setup_post_neighbor() override;
  void setup(int) override;
  void post_integrate() override;
  void pre_exchange() override;
  void post_neighbor() override;
  void post_force(int) override;
  void end_of_step() override;
  void post_run() override;

  int pack_forward_comm(int, int *, double *, int, int *) override;
  void unpack_forward_comm(int, int, double *) override;
  void grow_arrays(int) override;
  void copy_arrays(int, int, int) override;
  void set_arrays(int) override;
  int pack_exchange(int, double *) override;
  int unpack_exchange(int, double *) override;
  int pack_restart(int, double *) override;
  void unpack_restart(int, int) override;
  int size_restart(int) override;
  int maxsize_restart() override;
  void write_restart(FILE *) override;
  void restart(char *) override;
  void write_data_header(FILE *, int) override;
  double memory_usage() override;

  /// Null if there is none.
  static FixPeridemState *find(class LAMMPS *);
  /// Creates it if there is none.
  static FixPeridemState *require(class LAMMPS *);
  /// For a compute: an error if there is none.
  static FixPeridemState &needed_by(class LAMMPS *, const std::string &);

  PeriDEM::Nodes &nodes;
  PeriDEM::BondTable &table;
  PeriDEM::Ledger &ledger;
  std::unique_ptr<PeriDEM::Backend> backend;    ///< from init() on

  // The styles in use, from init() on. The pointers may be null.
  PairPeridemPMB *bond_style;
  PairPeridemContact *contact_style;
  std::vector<FixWallPeridem *> wall_fixes;
  const class Pair *last_pair;    ///< whichever of the two LAMMPS calls last

  bool has_pair_style() const { return bond_style || contact_style; }
  bool contact_leads() const;
  const PeriDEM::BondModel *bond_model() const;
  double interaction_range() const;

  // All ranks call these two, which work before init() too.
  PeriDEM::Space space() const;
  double mean_spacing() const;

  void add_cut(PeriDEM::Cut cut);

  /// For a compute: an error unless the atoms are as the last force evaluation left them.
  void require_forces(const std::string &compute) const;

 private:
  PeriDEM::CutList &cuts;
  std::unique_ptr<PeriDEM::BlowUpWatch> watch;
  PeriDEM::AtomOrder &order;
  double stable;         // the stable time step
  bool running;          // whether nodes.contacts is up to date
  bigint forces_step;    // of the last evaluation, or -1 if atoms have since moved in memory
  int fresh_batch;       // the batch that this set-up made

  void choose_backend();
  void reneighbor(bool first);
  void take_in_new_nodes(bool first);
  void choose_setup_velocities();
  void mark_velocities();
  void log_summary() const;
  PeriDEM::RecordWriter node_record(int i) const;
  void read_node_record(int i, const double *buffer);
};

}    // namespace LAMMPS_NS

#endif
#endif
