// SPDX-License-Identifier: GPL-2.0-only
#pragma once

#include "geometry.h"

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace peridem::mesh {

/// A file's bytes. Throws if it is unreadable, empty, or too large for the memory.
std::string read_bytes(const std::filesystem::path &path);
/// At most `count` bytes; none if it is unreadable.
std::string beginning_of(const std::filesystem::path &path, std::size_t count);

/// Text in any of the encodings that `peridem_io_text.h` knows, with a byte for each character.
/// A binary file stays as it is.
std::string decoded(std::string bytes);

std::string lower_case(std::string_view text);
std::string_view trimmed(std::string_view text, std::string_view padding = " \t");

/// Its beginning in quotes, fit for a one-line message.
std::string quoted_excerpt(std::string_view text);

/// The finite number that the whole of `word` spells, in any locale. Fortran's 1.5D-3 and 1.5-103
/// are numbers.
std::optional<double> parse_number(std::string_view word);
std::optional<std::int64_t> parse_integer(std::string_view word);

/// Walks text by lines (ended by LF, CRLF or CR) and words. Its errors name the line.
class TextReader {
 public:
  explicit TextReader(std::string_view text) : rest(text) {}

  /// Moves to the next line that is not blank; false at the end.
  bool next_line();
  /// The line's next word; empty at its end.
  std::string_view word();
  /// The same in lower case.
  std::string keyword() { return lower_case(word()); }
  double number();
  Vec3 point() { return {number(), number(), number()}; }
  std::string_view rest_of_line() const { return line; }
  std::size_t line_number() const { return lines_read; }
  /// All that follows the current line.
  std::string_view remainder() const { return rest; }

  [[noreturn]] void fail(const std::string &cause) const;
  [[noreturn]] void fail_expected(const std::string &wanted, std::string_view found) const;

 private:
  std::string_view rest, line;
  std::size_t lines_read = 0;
};

}    // namespace peridem::mesh
