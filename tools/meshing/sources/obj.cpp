// SPDX-License-Identifier: GPL-2.0-only
#include "sources/readers.h"
#include "sources/text.h"

namespace peridem::mesh {
namespace {

  // A corner is "vertex[/texture[/normal]]", counted from 1, or back from the latest vertex if negative.
  std::vector<std::int64_t> read_face(TextReader &reader, std::int64_t vertices)
  {
    std::vector<std::int64_t> face;
    for (auto word = reader.word(); !word.empty() && word[0] != '#'; word = reader.word()) {
      if (word == "\\" && reader.next_line()) continue;
      const std::int64_t index = parse_integer(word.substr(0, word.find('/'))).value_or(0);
      if (index == 0 || index > vertices || index < -vertices)
        reader.fail_expected("a vertex number from 1 to " + std::to_string(vertices), word);
      face.push_back(index > 0 ? index - 1 : vertices + index);
    }
    if (face.size() < 3) reader.fail_expected("three or more vertex numbers", "");
    return face;
  }

}    // namespace

Surface parse_obj(const std::string &bytes)
{
  const std::string text = decoded(bytes);
  TextReader reader(text);
  Surface surface;
  while (reader.next_line()) {
    const std::string keyword = reader.keyword();
    if (keyword == "v") surface.vertices.push_back(reader.point());
    if (keyword == "f") surface.faces.push_back(read_face(reader, surface.vertices.size()));
  }
  return surface;
}

}    // namespace peridem::mesh
