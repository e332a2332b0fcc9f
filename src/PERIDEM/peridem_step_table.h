// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_STEP_TABLE_H
#define LMP_PERIDEM_STEP_TABLE_H

#include "lmptype.h"

#include <string>
#include <vector>

namespace LAMMPS_NS {
namespace PeriDEM {

  /// A CSV file whose rows begin with a step, in ascending order. Its functions throw FileError.
  class StepTable {
   public:
    StepTable(std::string file, const std::string &columns);

    /// Keeps the whole rows that an earlier run wrote before that step, and removes the others.
    void rewind(bigint step) const;
    void append(const std::string &rows) const;

   private:
    std::string path, header;
  };

  /// The numbers with a comma before each, to ten digits.
  std::string csv_cells(const std::vector<double> &values);

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
