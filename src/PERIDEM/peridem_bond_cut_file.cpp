// SPDX-License-Identifier: GPL-2.0-only

#include "peridem_bond_cut_file.h"

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstdlib>
#include <cstring>

using namespace LAMMPS_NS::PeriDEM;

namespace {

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

CutFile::CutFile(const std::string &path, std::int64_t largest_id) :
    file(path, std::ios::binary), largest(largest_id)
{
  if (!file) problem = std::strerror(errno);
  if (!has_byte()) return;
  if (block.compare(0, 3, "\xEF\xBB\xBF") == 0) next = 3;
  if (block.compare(0, 2, "\xFF\xFE") == 0) encoding = LITTLE_ENDIAN_16;
  if (block.compare(0, 2, "\xFE\xFF") == 0) encoding = BIG_ENDIAN_16;
  if (encoding != BYTES) next = 2;
}

bool CutFile::has_byte()
{
  if (next < block.size()) return true;
  if (!file) return false;
  block.resize(1 << 16);
  file.read(&block[0], block.size());
  if (file.bad()) problem = std::strerror(errno);
  block.resize(file.gcount());
  next = 0;
  return !block.empty();
}

// Outside comments only ASCII means anything, so the rest of UTF-16 becomes question marks.
bool CutFile::read_letter(char &letter)
{
  if (!has_byte()) return false;
  letter = block[next++];
  if (encoding != BYTES) {
    if (!has_byte()) return false;
    char high = block[next++];
    if (encoding == BIG_ENDIAN_16) std::swap(letter, high);
    if (high != 0) letter = '?';
  }
  if (letter == 0) problem = "it is not text (UTF-16 needs a byte-order mark)";
  return problem.empty();
}

bool CutFile::read_line(std::string &line)
{
  line.clear();
  ++line_number;
  for (char letter = 0; read_letter(letter);) {
    const bool skipped = after_return && letter == '\n';
    after_return = letter == '\r';
    if (skipped) continue;
    if (letter == '\r' || letter == '\n') return true;
    line += letter;
  }
  return !line.empty() && problem.empty();
}

std::vector<std::int64_t> CutFile::read(std::size_t bonds)
{
  std::vector<std::int64_t> ids;
  for (std::string line; problem.empty() && ids.size() < 2 * bonds && read_line(line);) {
    problem = parse_line(without_comment(line), largest, ids);
    if (!problem.empty()) problem.insert(0, "line " + std::to_string(line_number) + ": ");
  }
  if (!problem.empty()) ids.clear();
  return ids;
}
