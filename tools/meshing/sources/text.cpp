// SPDX-License-Identifier: GPL-2.0-only
#include "sources/text.h"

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

  std::string narrowed(const std::string &bytes, std::size_t width, bool big_endian)
  {
    std::string text;
    for (std::size_t i = 0; i + width <= bytes.size(); i += width) {
      std::uint32_t code = 0;
      for (std::size_t b = 0; b < width; ++b)
        code = code << 8 | static_cast<unsigned char>(bytes[i + (big_endian ? b : width - 1 - b)]);
      if (code == 0x2212) code = '-';
      if (code == 0xA0) code = ' ';
      if (code != 0xFEFF) text += code < 0x80 ? static_cast<char>(code) : '?';
    }
    return text;
  }

  /// Nearly every character is ASCII, so every other byte is null.
  bool is_unmarked_utf16(const std::string &bytes, bool big_endian)
  {
    const std::size_t characters = std::min<std::size_t>(bytes.size() / 2, 200);
    std::size_t ascii = 0;
    for (std::size_t i = 0; i < characters; ++i)
      ascii += bytes[2 * i + !big_endian] == 0 && bytes[2 * i + big_endian] != 0;
    return characters >= 4 && 10 * ascii > 9 * characters;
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
  using namespace std::string_view_literals;
  const auto begins = [&bytes](std::string_view mark) {
    return bytes.compare(0, mark.size(), mark) == 0;
  };
  if (begins("\xFF\xFE\0\0"sv)) return narrowed(bytes, 4, false);
  if (begins("\0\0\xFE\xFF"sv)) return narrowed(bytes, 4, true);
  if (begins("\xFF\xFE") || is_unmarked_utf16(bytes, false)) return narrowed(bytes, 2, false);
  if (begins("\xFE\xFF") || is_unmarked_utf16(bytes, true)) return narrowed(bytes, 2, true);
  while (begins("\xEF\xBB\xBF")) bytes.erase(0, 3);
  // A binary body may follow a text header.
  if (bytes.find('\0') != std::string::npos ||
      (begins("ply") && bytes.find("format binary") != std::string::npos))
    return bytes;

  std::string text;
  text.reserve(bytes.size());
  for (std::string_view rest = bytes; !rest.empty();) {
    const bool minus = rest.substr(0, 3) == "\xE2\x88\x92", space = rest.substr(0, 2) == "\xC2\xA0";
    text += minus ? '-' : space ? ' ' : rest[0];
    rest.remove_prefix(minus ? 3 : space ? 2 : 1);
  }
  if (!text.empty() && text.back() == '\x1A') text.pop_back();    // the end of a DOS file
  return text;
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
  const std::size_t mark = word.find_first_of("dDqQ+-", 1);
  if (mark == std::string_view::npos) return {};
  const std::string mantissa(word.substr(0, mark)), exponent(word.substr(mark + 1));
  if (word[mark] != '+' && word[mark] != '-') return parse<double>(mantissa + "e" + exponent);
  // Fortran drops the letter only to make room for a third digit; 1-2 is a range or a date.
  if (exponent.size() != 3 || exponent[0] == '0' || mantissa.find('.') == std::string::npos)
    return {};
  return parse<double>(mantissa + "e" + word[mark] + exponent);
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
