// SPDX-License-Identifier: GPL-2.0-only

#ifdef COMMAND_CLASS
// clang-format off
CommandStyle(peridem/cut,PeridemCut);
// clang-format on
#else

#ifndef LMP_PERIDEM_CUT_H
#define LMP_PERIDEM_CUT_H

#include "command.h"

#include <string>

namespace LAMMPS_NS {

namespace PeriDEM {
  struct Cut;
}

class PeridemCut : public Command {
 public:
  PeridemCut(class LAMMPS *lammps) : Command(lammps) {}
  void command(int, char **) override;

 private:
  void read_pairs(const std::string &path, PeriDEM::Cut &cut);
};

}    // namespace LAMMPS_NS

#endif
#endif
