// SPDX-License-Identifier: GPL-2.0-only

// Reading and writing files so that a failure is never missed, and a killed job leaves them whole.

#ifndef LMP_PERIDEM_IO_FILES_H
#define LMP_PERIDEM_IO_FILES_H

#include <cstdint>
#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

namespace LAMMPS_NS {
class LAMMPS;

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
  /// The two halves of that: where to write the new bytes, and the move.
  std::string draft_of(const std::string &path);
  void replace_by_draft(const std::string &path);
  /// Fails as replace_file() would for want of a folder or a permission, and changes nothing.
  void try_replacing(const std::string &path);

  /// Nothing if there is no such file.
  std::string read_file(const std::string &path);

  /// All ranks call it. Those for which `acts` is true do the work, and a FileError on any of them
  /// is an error of that style on all.
  void with_files(const LAMMPS *lmp, const std::string &style, bool acts,
                  const std::function<void()> &work);

  /// A CSV file whose rows begin with a step, in ascending order. Its functions throw FileError.
  class StepTable {
   public:
    StepTable(std::string file, const std::string &columns);

    /// Keeps the whole rows that an earlier run wrote before that step, and removes the others. If they
    /// lack the last columns, as those of an earlier release may, they get NaN there.
    void rewind(std::int64_t step) const;
    void append(const std::string &rows) const;

   private:
    std::string path, header;
  };

  /// The numbers with a comma before each, to ten digits.
  std::string csv_cells(const std::vector<double> &values);

}    // namespace PeriDEM
}    // namespace LAMMPS_NS

#endif
