// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_BOND_CUT_FILE_H
#define LMP_PERIDEM_BOND_CUT_FILE_H

#include <cstdint>
#include <fstream>
#include <string>
#include <vector>

namespace LAMMPS_NS {
namespace PeriDEM {

  /// Two atom IDs a line, apart by blanks, a comma or a semicolon. `#` starts a comment.
  /// The text may be ASCII, UTF-8 or UTF-16, with any line ends.
  class CutFile {
   public:
    CutFile(const std::string &path, std::int64_t largest_id);

    /// Two IDs for each of the next bonds, up to that many. There are none at the end, or after a problem.
    std::vector<std::int64_t> read(std::size_t bonds);

    /// Empty while all is well.
    std::string problem;

   private:
    enum Encoding { BYTES, LITTLE_ENDIAN_16, BIG_ENDIAN_16 };

    std::ifstream file;
    std::int64_t largest, line_number = 0;
    Encoding encoding = BYTES;
    std::string block;
    std::size_t next = 0;
    bool after_return = false;

    bool has_byte();
    bool read_letter(char &letter);
    bool read_line(std::string &line);
  };

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
