// SPDX-License-Identifier: GPL-2.0-only

#ifdef FIX_CLASS
// clang-format off
FixStyle(nve/peridem,FixNVEPeridem);
// clang-format on
#else

#ifndef LMP_FIX_NVE_PERIDEM_H
#define LMP_FIX_NVE_PERIDEM_H

#include "fix_nve.h"
#include "peridem_step_interaction.h"

namespace LAMMPS_NS {

/// Fix nve with vectors. While nothing looks at the velocities, a step's last half kick waits for the
/// next step's first, and both take one pass over the nodes.
class FixNVEPeridem : public FixNVE, public PeriDEM::LateKick {
 public:
  FixNVEPeridem(class LAMMPS *, int, char **);
  int setmask() override;
  void init() override;
  void setup(int) override;
  void initial_integrate(int) override;
  void final_integrate() override;
  void post_run() override;

  bool will_wait() const override;
  void catch_up() override;

 private:
  bool all_nodes;                       // or else the work is fix nve's
  PeriDEM::Backend *backend;            // null unless kicks may wait
  std::vector<const Fix *> watchers;    // other fixes, which may look at the end of a step
  double waiting;                       // the dtf of the kick that waits, or 0
};

}    // namespace LAMMPS_NS

#endif
#endif
