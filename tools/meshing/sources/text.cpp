// SPDX-License-Identifier: GPL-2.0-only
#include "sources/text.h"

#include "package.h"
#include "peridem_io_text.h"

#include <cerrno>
#include <charconv>
#include <cstring>
#include <fstream>
#include <stdexcept>
#include <unistd.h>

namespace peridem::mesh {
namespace {

  constexpr std::string_view BLANKS = " \t\v\f";

  template <class Number> std::optional<Number> parse(std::string_view word)
  {
    if (word.size() > 1 && word[0] == '+' && word[1] != '-') word.remove_prefix(1);
    Number value = 0;
    const char *end = word.data() + word.size();
    const auto result = std::from_chars(word.data(), end, value);
    if (result.ec != std::errc() || result.ptr != end || !std::isfinite(value)) return {};
    return value;
  }

}    // namespace

std::string read_bytes(const std::filesystem::path &path)
{
  std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error(std::string("cannot be read: ") + std::strerror(errno));
  std::error_code unsized;
  const std::uintmax_t size = file_size(path, unsized);
  std::string bytes;
  try {
    if (!unsized && size > 1.0 * sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE))
      throw std::bad_alloc();
    if (!unsized) bytes.reserve(size);
    for (char block[1 << 16]; file.read(block, sizeof block).gcount() > 0;)
      bytes.append(block, file.gcount());
  } catch (const std::bad_alloc &) {
    throw std::runtime_error("at " + std::to_string((unsized ? bytes.size() : size) / 1000000) +
                             " MB, the file is too large for the memory");
  }
  if (file.bad()) throw std::runtime_error(std::string("cannot be read: ") + std::strerror(errno));
  if (bytes.empty()) throw std::runtime_error("the file is empty");
  return bytes;
}

std::string beginning_of(const std::filesystem::path &path, std::size_t count)
{
  std::string bytes(count, '\0');
  bytes.resize(std::ifstream(path, std::ios::binary).read(bytes.data(), count).gcount());
  return bytes;
}

std::string decoded(std::string bytes)
{
  // Other binary files are known by a null byte, which the body of a PLY file need not have.
  const std::size_t start = bytes.compare(0, 3, "\xEF\xBB\xBF") == 0 ? 3 : 0;
  if (bytes.compare(start, 3, "ply") == 0 && bytes.find("format binary") != std::string::npos)
    return std::move(bytes.erase(0, start));
  return package::decoded(std::move(bytes));
}

std::string quoted_excerpt(std::string_view text)
{
  std::string shown(text.substr(0, 30));
  for (char &c : shown)
    if (c < ' ' || c > '~') c = c == '\t' ? ' ' : '?';
  return "'" + shown + "'";
}

std::string lower_case(std::string_view text)
{
  std::string lower(text);
  for (char &c : lower)
    if (c >= 'A' && c <= 'Z') c += 'a' - 'A';
  return lower;
}

std::string_view trimmed(std::string_view text, std::string_view padding)
{
  text.remove_prefix(std::min(text.find_first_not_of(padding), text.size()));
  return text.substr(0, text.find_last_not_of(padding) + 1);
}

std::optional<double> parse_number(std::string_view word)
{
  if (const auto value = parse<double>(word)) return value;
  return parse<double>(package::with_c_exponent(std::string(word)));
}

std::optional<std::int64_t> parse_integer(std::string_view word)
{
  return parse<std::int64_t>(word);
}

bool TextReader::next_line()
{
  while (!rest.empty()) {
    line = rest.substr(0, rest.find_first_of("\r\n"));
    rest.remove_prefix(line.size());
    if (!rest.empty()) rest.remove_prefix(rest.substr(0, 2) == "\r\n" ? 2 : 1);
    ++lines_read;
    if (line.find_first_not_of(BLANKS) != std::string_view::npos) return true;
  }
  line = {};
  return false;
}

std::string_view TextReader::word()
{
  line.remove_prefix(std::min(line.find_first_not_of(BLANKS), line.size()));
  const std::string_view found = line.substr(0, line.find_first_of(BLANKS));
  line.remove_prefix(found.size());
  return found;
}

double TextReader::number()
{
  const std::string_view found = word();
  if (const auto value = parse_number(found)) return *value;
  fail_expected("a number", found);
}

void TextReader::fail(const std::string &cause) const
{
  throw std::runtime_error("line " + std::to_string(lines_read) + ": " + cause);
}

void TextReader::fail_expected(const std::string &wanted, std::string_view found) const
{
  const char *nothing = rest.empty() ? "the end of the file; it is truncated"
                                     : "the end of the line";
  fail("expected " + wanted + ", found " + (found.empty() ? nothing : quoted_excerpt(found)));
}

}    // namespace peridem::mesh
