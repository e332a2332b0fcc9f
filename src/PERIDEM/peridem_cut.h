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
#include <utility>
#include <vector>

namespace LAMMPS_NS {

class PeridemCut : public Command {
 public:
  PeridemCut(class LAMMPS *lammps) : Command(lammps) {}
  void command(int, char **) override;

 private:
  std::vector<std::pair<tagint, tagint>> read_pairs(const std::string &path);
};

}    // namespace LAMMPS_NS

#endif
#endif
