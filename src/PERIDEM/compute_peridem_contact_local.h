// SPDX-License-Identifier: GPL-2.0-only

#ifdef COMPUTE_CLASS
// clang-format off
ComputeStyle(peridem/contact/local,ComputePeridemContactLocal);
// clang-format on
#else

#ifndef LMP_COMPUTE_PERIDEM_CONTACT_LOCAL_H
#define LMP_COMPUTE_PERIDEM_CONTACT_LOCAL_H

#include "compute_peridem.h"

namespace LAMMPS_NS {

class ComputePeridemContactLocal : public ComputePeridem {
 public:
  ComputePeridemContactLocal(class LAMMPS *, int, char **);
  void compute_local() override;

 private:
  bool between_fragments = false;

  std::vector<double> grain_rows(const PeriDEM::Sample &) const;
  std::vector<double> fragment_rows(const PeriDEM::Sample &) const;
};

}    // namespace LAMMPS_NS

#endif
#endif
