// SPDX-License-Identifier: GPL-2.0-only

// Writing files so that a failure is never missed, and a killed job leaves them whole.

#ifndef LMP_PERIDEM_FILES_H
#define LMP_PERIDEM_FILES_H

#include "pointers.h"

#include <functional>
#include <stdexcept>
#include <string>

namespace LAMMPS_NS {
namespace PeriDEM {

  /// Its message names the file and the cause.
  struct FileError : std::runtime_error {
    using std::runtime_error::runtime_error;
  };

  /// Removes what it wrote if it fails.
  void write_file(const std::string &path, const std::string &bytes);
  void append_to_file(const std::string &path, const std::string &bytes);
  /// At every moment the path holds all of the old bytes or all of the new.
  void replace_file(const std::string &path, const std::string &bytes);
  /// Fails as replace_file() would for want of a folder or a permission, and changes nothing.
  void try_replacing(const std::string &path);
  /// Nothing if there is no such file.
  std::string read_file(const std::string &path);

  /// All ranks call it. Those for which `acts` is true do the work, and a FileError on any of them
  /// is an error of that style on all.
  void with_files(const LAMMPS *lmp, const std::string &style, bool acts,
                  const std::function<void()> &work);

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
