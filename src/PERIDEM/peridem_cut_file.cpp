// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_cut_file.h"

#include "peridem_files.h"

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstdlib>
#include <cstring>

using namespace LAMMPS_NS::PeriDEM;

namespace {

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

/// 0 unless the word is a whole number. Array libraries write 12 as 12.0 or 1.2e+01, but 12.000 may
/// be twelve thousand.
std::int64_t parse_id(std::string word)
{
  if (word.size() > 2 && word.front() == '"' && word.back() == '"')
    word = word.substr(1, word.size() - 2);
  if (word.size() <= 18 && word.find_first_not_of("0123456789") == std::string::npos)
    return std::strtoll(word.c_str(), nullptr, 10);
  if (word.find_first_not_of("0123456789.eE+") != std::string::npos) return 0;
  if (word.find_first_of("eE") == std::string::npos && word.size() - word.rfind('.') == 4) return 0;
  char *end = nullptr;
  const double value = std::strtod(word.c_str(), &end);
  return *end == '\0' && value < 1e15 && value == std::floor(value) ? std::int64_t(value) : 0;
}

/// A spreadsheet's error value starts with # too, but stands for a lost number.
std::string without_comment(const std::string &line)
{
  const std::size_t mark = line.find('#');
  if (mark == std::string::npos) return line;
  for (const char *error : {"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"})
    if (line.compare(mark, std::strlen(error), error) == 0) return line;
  return line.substr(0, mark);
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
    const std::int64_t id = parse_id(word);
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
    const std::string problem = parse_line(without_comment(line), largest_id, file.ids);
    if (!problem.empty()) {
      file.problem = "line " + std::to_string(number) + ": " + problem;
      break;
    }
    start = end + (text.compare(end, 2, "\r\n") == 0 ? 2 : 1);
  }
  return file;
}
