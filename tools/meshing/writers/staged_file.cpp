// SPDX-License-Identifier: GPL-2.0-only
#include "writers/staged_file.h"

#include <cerrno>
#include <cstring>
#include <stdexcept>
#include <string>
#include <unistd.h>

namespace peridem::mesh {

StagedFile::StagedFile(const std::filesystem::path &path) :
    target(path), temporary(path.string() + "." + std::to_string(getpid()) + ".tmp")
{
  if (std::filesystem::is_directory(target)) fail(EISDIR);
  file.open(temporary, std::ios::binary);
  if (!file) fail(errno);
}

StagedFile::~StagedFile()
{
  std::error_code ignored;
  std::filesystem::remove(temporary, ignored);
}

void StagedFile::close()
{
  file.close();
  if (!file) fail(errno);
}

void StagedFile::make_link(const std::filesystem::path &destination)
{
  close();
  std::error_code error;
  std::filesystem::remove(temporary, error);
  std::filesystem::create_symlink(destination, temporary, error);
  if (error) fail(error.value());
}

void StagedFile::commit()
{
  std::error_code error;
  std::filesystem::rename(temporary, target, error);
  if (error) fail(error.value());
}

void StagedFile::fail(int error_number) const
{
  throw std::runtime_error(target.string() + ": cannot be written: " + std::strerror(error_number));
}

}    // namespace peridem::mesh
