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
  /// Makes it a symbolic link instead, and closes it.
  void make_link(const std::filesystem::path &destination);
  void commit();

 private:
  [[noreturn]] void fail(int error_number) const;

  std::filesystem::path target, temporary;
  std::ofstream file;
};

}    // namespace peridem::mesh
