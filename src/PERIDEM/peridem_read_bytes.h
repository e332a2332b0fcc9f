// SPDX-License-Identifier: GPL-2.0-only

#ifndef LMP_PERIDEM_READ_BYTES_H
#define LMP_PERIDEM_READ_BYTES_H

#include <cerrno>
#include <cstdio>
#include <string>
#include <vector>

namespace LAMMPS_NS {
namespace PeriDEM {

  /// Appends the whole file. If it returns false, errno has the cause.
  inline bool read_bytes(const std::string &path, std::string &bytes)
  {
    FILE *file = std::fopen(path.c_str(), "rb");
    if (!file) return false;
    std::vector<char> block(1 << 16);
    while (const std::size_t size = std::fread(block.data(), 1, block.size(), file))
      bytes.append(block.data(), size);
    const int cause = std::ferror(file) ? errno : 0;
    std::fclose(file);
    errno = cause;
    return cause == 0;
  }

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
