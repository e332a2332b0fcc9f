// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_cut_file.h"

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>

using namespace LAMMPS_NS::PeriDEM;

namespace {

bool read_bytes(const std::string &path, std::string &bytes)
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

/// Outside comments only ASCII means anything, so the rest of UTF-16 becomes question marks.
std::string decode(const std::string &bytes)
{
  if (bytes.compare(0, 3, "\xEF\xBB\xBF") == 0) return bytes.substr(3);
  const bool little = bytes.compare(0, 2, "\xFF\xFE") == 0;
  if (!little && bytes.compare(0, 2, "\xFE\xFF") != 0) return bytes;
  std::string text;
  for (std::size_t k = 2; k + 1 < bytes.size(); k += 2)
    text += bytes[k + (little ? 1 : 0)] == 0 ? bytes[k + (little ? 0 : 1)] : '?';
  return text;
}

/// Appends the line's IDs, and returns what is wrong with it.
std::string parse_line(const std::string &line, std::int64_t largest_id,
                       std::vector<std::int64_t> &ids)
{
  const char *separators = " \t,;";
  int count = 0;
  for (std::size_t start = line.find_first_not_of(separators); start != std::string::npos;
       ++count) {
    const std::size_t end = line.find_first_of(separators, start);
    const std::string word = line.substr(start, end - start);
    const bool digits =
        word.size() <= 18 && word.find_first_not_of("0123456789") == std::string::npos;
    const std::int64_t id = digits ? std::strtoll(word.c_str(), nullptr, 10) : 0;
    if (id < 1 || id > largest_id)
      return "'" + word.substr(0, 40) + "' is not an atom ID (a comment starts with #)";
    ids.push_back(id);
    start = line.find_first_not_of(separators, end);
  }
  if (count != 0 && count != 2) return "expected two atom IDs, found " + std::to_string(count);
  if (count == 2 && ids.back() == ids[ids.size() - 2]) return "a node has no bond to itself";
  return "";
}

}    // namespace

CutFile LAMMPS_NS::PeriDEM::read_cut_file(const std::string &path, std::int64_t largest_id)
{
  CutFile file;
  std::string text;
  if (!read_bytes(path, text)) {
    file.problem = std::strerror(errno);
    return file;
  }
  text = decode(text);
  if (text.find('\0') != std::string::npos) {
    file.problem = "it is not text (UTF-16 needs a byte-order mark)";
    return file;
  }

  std::int64_t number = 1;
  for (std::size_t start = 0; start < text.size(); ++number) {
    const std::size_t end = std::min(text.find_first_of("\r\n", start), text.size());
    const std::string line = text.substr(start, end - start);
    const std::string problem = parse_line(line.substr(0, line.find('#')), largest_id, file.ids);
    if (!problem.empty()) {
      file.problem = "line " + std::to_string(number) + ": " + problem;
      break;
    }
    start = end + (text.compare(end, 2, "\r\n") == 0 ? 2 : 1);
  }
  return file;
}
