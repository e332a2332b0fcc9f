// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include <filesystem>
#include <fstream>

namespace peridem::mesh {

/// An output that is written beside its target, and replaces it only on `commit`.
class StagedFile {
 public:
  explicit StagedFile(const std::filesystem::path &path);
  ~StagedFile();

  std::ostream &stream() { return file; }
  /// Throws if any write failed. Close all of a run's files before committing the first.
  void close();
  void commit();

 private:
  [[noreturn]] void fail(int error_number) const;

  std::filesystem::path target, temporary;
  std::ofstream file;
};

}    // namespace peridem::mesh
