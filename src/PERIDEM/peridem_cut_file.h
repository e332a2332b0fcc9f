// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_CUT_FILE_H
#define LMP_PERIDEM_CUT_FILE_H

#include <cstdint>
#include <string>
#include <vector>

namespace LAMMPS_NS {
namespace PeriDEM {

  struct CutFile {
    std::vector<std::int64_t> ids;    ///< two for each bond
    std::string problem;              ///< empty if the file was read
  };

  /// Reads two atom IDs a line, apart by blanks, a comma or a semicolon. `#` starts a comment.
  /// The text may be ASCII, UTF-8 or UTF-16, with any line ends.
  CutFile read_cut_file(const std::string &path, std::int64_t largest_id);

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
