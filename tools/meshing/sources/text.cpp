// SPDX-License-Identifier: GPL-2.0-only
#include "sources/text.h"

#include <cerrno>
#include <charconv>
#include <cstring>
#include <fstream>
#include <sstream>
#include <stdexcept>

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
  std::ostringstream bytes;
  if (!(bytes << file.rdbuf())) throw std::runtime_error("the file is empty");
  return bytes.str();
}

std::string decoded(std::string bytes)
{
  if (bytes.compare(0, 3, "\xEF\xBB\xBF") == 0) return bytes.substr(3);
  const bool big_endian = bytes.compare(0, 2, "\xFE\xFF") == 0;
  if (!big_endian && bytes.compare(0, 2, "\xFF\xFE") != 0) return bytes;
  std::string text;
  for (std::size_t i = 2; i + 1 < bytes.size(); i += 2) {
    const char high = bytes[big_endian ? i : i + 1], low = bytes[big_endian ? i + 1 : i];
    text += high == 0 && (low & 0x80) == 0 ? low : '?';
  }
  return text;
}

std::string lower_case(std::string_view text)
{
  std::string lower(text);
  for (char &c : lower)
    if (c >= 'A' && c <= 'Z') c += 'a' - 'A';
  return lower;
}

std::optional<double> parse_number(std::string_view word)
{
  return parse<double>(word);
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
    ++line_number;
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
  throw std::runtime_error("line " + std::to_string(line_number) + ": " + cause);
}

void TextReader::fail_expected(const std::string &wanted, std::string_view found) const
{
  std::string shown(found.substr(0, 30));
  for (char &c : shown)
    if (c < ' ' || c > '~') c = '?';
  const char *nothing = rest.empty() ? "the end of the file; it is truncated"
                                     : "the end of the line";
  fail("expected " + wanted + ", found " + (found.empty() ? nothing : "'" + shown + "'"));
}

}    // namespace peridem::mesh
