// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_io_files.h"

#include "error.h"
#include "peridem_util_collective.h"

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <utility>

using namespace LAMMPS_NS;
using namespace PeriDEM;

namespace {

FileError cannot_write(const std::string &path, int cause)
{
  return FileError("cannot write " + path + ": " + std::strerror(cause) +
                   (cause == ENOENT ? ". Make its folder first" : ""));
}

/// `name` is the file's in a message.
void put(const std::string &path, const std::string &name, const char *mode,
         const std::string &bytes)
{
  FILE *file = std::fopen(path.c_str(), mode);
  if (!file) throw cannot_write(name, errno);
  int cause = std::fwrite(bytes.data(), 1, bytes.size(), file) == bytes.size() ? 0 : errno;
  if (std::fclose(file) != 0 && cause == 0) cause = errno;
  if (cause == 0) return;
  if (mode[0] == 'w') std::remove(path.c_str());
  throw cannot_write(name, cause);
}

}    // namespace

void PeriDEM::write_file(const std::string &path, const std::string &bytes)
{
  put(path, path, "wb", bytes);
}

void PeriDEM::append_to_file(const std::string &path, const std::string &bytes)
{
  put(path, path, "ab", bytes);
}

std::string PeriDEM::draft_of(const std::string &path)
{
  return path + ".part";
}

void PeriDEM::replace_file(const std::string &path, const std::string &bytes)
{
  put(draft_of(path), path, "wb", bytes);
  replace_by_draft(path);
}

void PeriDEM::replace_by_draft(const std::string &path)
{
  if (std::rename(draft_of(path).c_str(), path.c_str()) != 0) throw cannot_write(path, errno);
}

void PeriDEM::try_replacing(const std::string &path)
{
  put(draft_of(path), path, "wb", "");
  std::remove(draft_of(path).c_str());
}

std::string PeriDEM::read_file(const std::string &path)
{
  std::string bytes;
  FILE *file = std::fopen(path.c_str(), "rb");
  int cause = file || errno == ENOENT ? 0 : errno;
  if (file) {
    std::vector<char> block(1 << 16);
    while (const std::size_t size = std::fread(block.data(), 1, block.size(), file))
      bytes.append(block.data(), size);
    if (std::ferror(file)) cause = errno;
    std::fclose(file);
  }
  if (cause != 0) throw FileError("cannot read " + path + ": " + std::strerror(cause));
  return bytes;
}

void PeriDEM::with_files(const LAMMPS *lmp, const std::string &style, bool acts,
                         const std::function<void()> &work)
{
  std::string message;
  try {
    if (acts) work();
  } catch (const FileError &failure) {
    message = failure.what();
  }
  if (!anywhere(!message.empty(), lmp->world)) return;

  // The message of the lowest rank that has one
  const std::vector<char> all = gather_everywhere(
      std::vector<char>(message.c_str(), message.c_str() + message.size() + !message.empty()),
      lmp->world);
  lmp->error->all(FLERR, style + " " + all.data());
}

StepTable::StepTable(std::string file, const std::string &columns) :
    path(std::move(file)), header("step,time," + columns + "\n")
{
}

void StepTable::rewind(std::int64_t step) const
{
  const std::string text = step > 0 ? read_file(path) : "";
  if (text.empty()) return replace_file(path, header);
  const std::size_t end = text.find('\n');
  if (end == std::string::npos || text.compare(0, end, header, 0, end) != 0 ||
      (header[end] != ',' && header[end] != '\n') || end <= std::strlen("step,time"))
    throw FileError("cannot continue " + path + ", which has other columns: move it away");

  std::string padding, kept = header;
  for (char letter : header.substr(end)) padding += letter == ',' ? ",nan" : "";
  for (std::size_t row = end + 1, next = 0; (next = text.find('\n', row)) != std::string::npos &&
       std::strtoll(&text[row], nullptr, 10) < step;
       row = next + 1)
    kept.append(text, row, next - row).append(padding).append("\n");
  replace_file(path, kept);
}

void StepTable::append(const std::string &rows) const
{
  append_to_file(path, rows);
}

std::string PeriDEM::csv_cells(const std::vector<double> &values)
{
  std::string cells;
  for (double value : values) cells += fmt::format(",{:.10g}", value);
  return cells;
}
