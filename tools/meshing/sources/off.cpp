// SPDX-License-Identifier: GPL-2.0-only
#include "sources/readers.h"
#include "sources/text.h"

#include <stdexcept>

namespace peridem::mesh {
namespace {

  /// Moves to the next line that is no comment, or to the end.
  void next_record(TextReader &reader)
  {
    while (reader.next_line() && TextReader(reader).word()[0] == '#') {}
  }

  std::int64_t whole_number(TextReader &reader, std::string_view word, const std::string &what,
                            std::int64_t least = 0, std::int64_t most = INT64_MAX)
  {
    const std::int64_t value = parse_integer(word).value_or(-1);
    if (value < least || value > most) reader.fail_expected(what, word);
    return value;
  }

}    // namespace

Surface parse_off(const std::string &bytes)
{
  const std::string text = decoded(bytes);
  TextReader reader(text);
  next_record(reader);
  // The prefixes announce texture coordinates, colours and normals, which follow x y z.
  std::string word = reader.keyword();
  if (const std::size_t mark = word.find_first_not_of("stcn");
      mark != std::string::npos && word.compare(mark, 3, "off") == 0) {
    // The counts may follow on the same line, even without a blank.
    word.erase(0, mark + 3);
    if (word.empty()) word = reader.keyword();
    if (word == "binary") reader.fail("binary OFF is not read; save it as text");
    if (word.empty() || word[0] == '#') {
      next_record(reader);
      word = reader.keyword();
    }
  } else if (!parse_integer(word)) {
    throw std::runtime_error("not an OFF file: it does not begin with 'OFF'");
  }
  const std::int64_t vertices = whole_number(reader, word, "the number of vertices");
  const std::int64_t faces = whole_number(reader, reader.word(), "the number of faces");

  Surface surface;
  for (std::int64_t v = 0; v < vertices; ++v) {
    next_record(reader);
    surface.vertices.push_back(reader.point());
  }
  const std::string index = "a vertex number from 0 to " + std::to_string(vertices - 1);
  for (std::int64_t f = 0; f < faces; ++f) {
    next_record(reader);
    auto &face = surface.faces.emplace_back();
    for (auto left = whole_number(reader, reader.word(), "three or more corners", 3); left > 0;
         --left)
      face.push_back(whole_number(reader, reader.word(), index, 0, vertices - 1));
  }
  next_record(reader);
  if (const auto extra = reader.word(); !extra.empty())
    reader.fail_expected("no more lines than the counts announce", extra);
  return surface;
}

}    // namespace peridem::mesh
