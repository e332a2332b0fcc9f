// SPDX-License-Identifier: GPL-2.0-only
#include "sources/frame.h"

#include "sources/text.h"

#include <map>
#include <ostream>

namespace peridem::mesh {
namespace {

  /// Moves to the line after the next one that begins with these words, and returns that one's rest.
  std::string_view seek(TextReader &reader, std::string_view words)
  {
    while (reader.next_line())
      if (const auto line = trimmed(reader.rest_of_line()); line.substr(0, words.size()) == words) {
        if (!reader.next_line()) break;
        return line.substr(words.size());
      }
    throw std::runtime_error("it has no lines under '" + std::string(words) +
                             "', so it is truncated or no dump of atoms");
  }

  /// The places of x, y, z, the radius and the fragment, and then the number of columns.
  std::array<std::size_t, 6> columns_in(std::string_view header)
  {
    TextReader reader(header);
    reader.next_line();
    std::vector<std::string_view> names;
    for (auto name = reader.word(); !name.empty(); name = reader.word()) names.push_back(name);
    std::array<std::size_t, 6> places{};
    std::size_t k = 0;
    for (const std::string wanted : {"x", "y", "z", "radius", "fragment"}) {
      const auto found = std::find_if(names.begin(), names.end(), [&](std::string_view name) {
        return wanted == "fragment" ? names_fragments(name) : name == wanted;
      });
      if (found == names.end()) throw std::runtime_error("it has no column " + wanted + FRAME_CURE);
      places[k++] = found - names.begin();
    }
    places[k] = names.size();
    return places;
  }

  /// A fragment that lies across a periodic boundary has a gap that no bond could span.
  void unwrap(Grain &grain, const Vec3 &box)
  {
    constexpr double LONGEST_BOND = 6;    // in spacings
    const double reach =
        LONGEST_BOND * std::cbrt(*std::max_element(grain.volumes.begin(), grain.volumes.end()));
    const auto before_gap = [&](int axis) -> std::optional<double> {
      std::vector<double> along;
      along.reserve(grain.nodes.size());
      for (const Vec3 &node : grain.nodes) along.push_back(node[axis]);
      std::sort(along.begin(), along.end());
      const auto gap = std::adjacent_find(along.begin(), along.end(), [reach](double a, double b) {
        return b - a > reach;
      });
      return gap == along.end() ? std::nullopt : std::optional(*gap);
    };
    for (int axis = 0; axis < 3; ++axis) {
      const std::optional<double> edge = before_gap(axis);
      if (!edge) continue;
      for (Vec3 &node : grain.nodes) node[axis] += node[axis] <= *edge ? box[axis] : 0;
      if (before_gap(axis))
        throw std::runtime_error("a fragment lies in two places, as in a tilted periodic box");
    }
  }

}    // namespace

bool names_fragments(std::string_view name)
{
  return lower_case(name).find("fragment") != std::string::npos;
}

Frame parse_dump(const std::string &bytes)
{
  const std::string text = decoded(bytes);
  const std::size_t last = text.rfind("ITEM: TIMESTEP");
  TextReader reader(text);
  while (last != std::string::npos && reader.remainder().size() > text.size() - last)
    reader.next_line();

  Frame frame;
  seek(reader, "ITEM: NUMBER OF ATOMS");
  const double count = reader.number();
  if (seek(reader, "ITEM: BOX BOUNDS").find("xy") == std::string_view::npos)
    for (int axis = 0; axis < 3; ++axis) {
      if (axis > 0) reader.next_line();
      const double low = reader.number();
      frame.box[axis] = reader.number() - low;
    }
  const auto [x, y, z, radius, fragment, columns] = columns_in(seek(reader, "ITEM: ATOMS"));
  std::vector<double> row(columns);
  do {
    for (double &cell : row) cell = reader.number();
    frame.points.emplace_back(row[x], row[y], row[z]);
    frame.radii.push_back(row[radius]);
    frame.fragments.push_back(row[fragment]);
  } while (reader.next_line());
  if (double(frame.points.size()) != count)
    throw std::runtime_error("its last frame has " + std::to_string(frame.points.size()) +
                             " rows, which is not its number of atoms; it may be truncated");
  return frame;
}

std::vector<Source> fragment_sources(const Frame &frame, const std::string &name, double scale,
                                     std::ostream &notes)
{
  std::map<double, Grain> pieces;
  bool flat = true;
  for (std::size_t n = 0; n < frame.points.size(); ++n) {
    if (!(frame.fragments[n] > 0)) continue;
    const double volume = sphere_volume(scale * frame.radii[n]);
    if (!std::isnormal(volume) || volume < 0 || !std::isfinite(norm(scale * frame.points[n])))
      throw std::runtime_error("a node's radius or position is out of range");
    Grain &piece = pieces[frame.fragments[n]];
    piece.nodes.push_back(scale * frame.points[n]);
    piece.volumes.push_back(volume);
    flat = flat && frame.points[n][2] == 0;
  }
  if (pieces.empty()) throw std::runtime_error("none of its nodes has a fragment");
  if (flat) throw std::runtime_error("it is of a 2D run, and only 3D fragments can be meshed");

  std::vector<Source> sources;
  for (auto &[id, piece] : pieces) {
    unwrap(piece, scale * frame.box);
    piece.source_volume = piece.volume();
    Source &source = sources.emplace_back(node_source(std::move(piece)));
    source.name = name + ", fragment " + std::to_string(sources.size());
  }
  notes << "note: " << name << " has " << sources.size() << " fragments, which --count "
        << sources.size() << " packs once each\n";
  return sources;
}

}    // namespace peridem::mesh
