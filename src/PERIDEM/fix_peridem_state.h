// SPDX-License-Identifier: GPL-2.0-only

#ifdef FIX_CLASS
// clang-format off
FixStyle(PERIDEM/STATE,FixPeridemState);
// clang-format on
#else

#ifndef LMP_FIX_PERIDEM_STATE_H
#define LMP_FIX_PERIDEM_STATE_H

#include "fix.h"
#include "peridem_step_interaction.h"

#include <memory>

namespace LAMMPS_NS {

namespace PeriDEM {
  class AtomOrder;
  class BlowUpWatch;
  class BoxWork;
  class Deformation;
}    // namespace PeriDEM

/// The internal fix. It carries the sample through exchange, sorting and restart, and calls the
/// interactions in order.
class FixPeridemState : public Fix {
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
  void pre_force(int) override;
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
  int pack_restart(int i, double *buffer) override { return pack_exchange(i, buffer); }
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

  /// At the end of a step: the time step that its contacts bear, and a first contact anywhere else.
  double present_step();
  /// Takes another step for stable, until the next set-up or arrival.
  void accept_step(double);

  const std::unique_ptr<PeriDEM::Sample> sample;
  std::unique_ptr<PeriDEM::Backend> backend;    ///< from init() on
  /// The IDs of the wall fixes that a restart file holds, and that the script has yet to define again.
  std::vector<std::string> unclaimed_walls;

 private:
  std::vector<PeriDEM::Interaction *> interactions;    // from init() on, in order
  const std::unique_ptr<PeriDEM::AtomOrder> order;
  const std::unique_ptr<PeriDEM::BoxWork> box;
  const std::unique_ptr<PeriDEM::Deformation> deformation;
  std::unique_ptr<PeriDEM::BlowUpWatch> watch;
  double listed_shape[6];         // the box's at the last reneighboring
  double stable;                  // the stable time step
  double one_contact_step;        // the stable step if each node had one contact
  std::size_t batches_counted;    // the number of batches that those two steps allow for
  bool warned;     // whether this run has warned that its step is above the stable one
  bool stale;      // whether the interactions have not reneighbored since they were prepared
  bool running;    // whether the counts of contacts are up to date
  bool loops_are_ahead;    // whether they have newer memories and fields than the sample

  void reneighbor(bool in_setup);
  bool images_have_left_the_skin() const;
  void after_forces();
  void repeat_change_of_box();
  void find_step();
  void follow_arrivals();
  void warn_of_step();
  void collect_from_loops();
  void keep_last_forces();
  void log_timing() const;
};

}    // namespace LAMMPS_NS

#endif
#endif
