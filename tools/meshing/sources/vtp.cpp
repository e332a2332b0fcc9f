// SPDX-License-Identifier: GPL-2.0-only
#include "sources/readers.h"
#include "sources/text.h"
#include "sources/vtk_xml.h"

#include <map>

namespace peridem::mesh {
namespace {

  using Tag = VtkXml::Tag;

  struct Piece {
    const Tag *tag;
    std::map<std::string, const Tag *> arrays;    // such as "Points" and "Polys offsets"
  };

  std::vector<Piece> pieces_of(const VtkXml &file)
  {
    std::vector<Piece> pieces;
    std::string section;
    for (const Tag &tag : file.tags()) {
      if (tag.name == "Piece") pieces.push_back({&tag, {}});
      if (tag.name == "Points" || tag.name == "Polys" || tag.name == "Strips") section = tag.name;
      if (tag.name == "/" + section) section.clear();
      if (tag.name == "DataArray" && !pieces.empty())
        pieces.back().arrays.emplace(
            section == "Points" ? section : section + " " + std::string(tag.attribute("Name")),
            &tag);
    }
    return pieces;
  }

  double announced(const VtkXml &file, const Piece &piece, const std::string &section)
  {
    const std::string_view word = piece.tag->attribute("NumberOf" + section);
    const std::int64_t count = word.empty() ? 0 : parse_integer(word).value_or(-1);
    if (count < 0) file.fail(*piece.tag, "expected a count, found " + quoted_excerpt(word));
    return static_cast<double>(count);
  }

  std::vector<double> array_of(const VtkXml &file, const Piece &piece, const std::string &name,
                               double count)
  {
    const auto array = piece.arrays.find(name);
    if (array == piece.arrays.end() && count == 0) return {};
    if (array == piece.arrays.end()) file.fail(*piece.tag, "the piece has no " + name);
    std::vector<double> values = file.values(*array->second);
    if (static_cast<double>(values.size()) != count)
      file.fail(*array->second,
                "the " + name + " array has " + std::to_string(values.size()) +
                    " values, which is not the number announced");
    return values;
  }

  /// With the piece's points at the end of the surface's, from `first_point` on.
  std::vector<std::vector<std::int64_t>> cells_of(const VtkXml &file, const Piece &piece,
                                                  const std::string &section,
                                                  std::int64_t first_point)
  {
    const auto ends = array_of(file, piece, section + " offsets", announced(file, piece, section));
    const auto corners =
        array_of(file, piece, section + " connectivity", ends.empty() ? 0 : ends.back());
    const double points = announced(file, piece, "Points");
    std::vector<std::vector<std::int64_t>> cells;
    std::size_t next = 0;
    for (const double end : ends) {
      if (!(end >= static_cast<double>(next) && end <= ends.back()))
        file.fail(*piece.tag, "the offsets of the " + section + " do not increase");
      for (auto &cell = cells.emplace_back(); static_cast<double>(next) < end; ++next) {
        if (!(corners[next] >= 0 && corners[next] < points))
          file.fail(*piece.tag, "a face refers to a vertex that does not exist");
        cell.push_back(first_point + static_cast<std::int64_t>(corners[next]));
      }
    }
    return cells;
  }

}    // namespace

Surface parse_vtp(const std::string &bytes)
{
  // Raw appended data must stay as it is.
  const std::string text = bytes.find("<AppendedData") == std::string::npos ? decoded(bytes)
                                                                            : bytes;
  const VtkXml file(text);
  if (const Tag &root = file.tags().at(0); root.attribute("type") != "PolyData")
    file.fail(root, "expected PolyData, found " + quoted_excerpt(root.attribute("type")));

  Surface surface;
  for (const Piece &piece : pieces_of(file)) {
    const auto first = static_cast<std::int64_t>(surface.vertices.size());
    const auto xyz = array_of(file, piece, "Points", 3 * announced(file, piece, "Points"));
    for (std::size_t i = 0; i < xyz.size(); i += 3)
      surface.vertices.emplace_back(xyz[i], xyz[i + 1], xyz[i + 2]);
    for (auto &face : cells_of(file, piece, "Polys", first))
      surface.faces.push_back(std::move(face));
    for (const auto &strip : cells_of(file, piece, "Strips", first))
      for (std::size_t i = 2; i < strip.size(); ++i)
        surface.faces.push_back({strip[i - 2 + i % 2], strip[i - 1 - i % 2], strip[i]});
  }
  return surface;
}

}    // namespace peridem::mesh
