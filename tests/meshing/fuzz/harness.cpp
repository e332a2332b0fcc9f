// SPDX-License-Identifier: GPL-2.0-only
#include "harness.h"

#include "sources/source.h"

#include <fstream>
#include <sstream>
#include <stdexcept>

namespace peridem::mesh {
namespace {

  template <class Action> bool accepts(Action action)
  {
    try {
      action();
      return true;
    } catch (const std::runtime_error &error) {
      const std::string_view message = error.what();
      if (message.empty() || message.find_first_of("\r\n") != std::string_view::npos)
        throw std::logic_error("a message is not one line");
      return false;
    }
  }

  void query(const Solid &solid)
  {
    const Box box = solid.bounds();
    if (!(solid.volume() > 0 && std::isfinite(solid.volume()) && std::isfinite(box.volume())))
      throw std::logic_error("a solid has no proper size");
    const auto nodes = solid.points_inside({box.centre(), box.longest_side() / 3, {3, 3, 3}});
    for (const Vec3 &node : nodes) {
      if (!solid.contains(node)) throw std::logic_error("a node is outside its solid");
      solid.clearance(node, box.longest_side());
      solid.holds_segment(nodes[0], node);
    }
  }

}    // namespace

bool try_file(const std::filesystem::path &path, const std::string &bytes)
{
  std::ofstream(path, std::ios::binary) << bytes;
  std::ostringstream notes;
  SourceSettings settings;
  if (bytes.size() % 8 == 1) settings.split = USUAL_NECK;
  return accepts([&] {
    Random unused(1, Random::SHAPE);
    for (const Source &source : open_sources(path, settings, notes)) query(*source.draw(unused));
  });
}

}    // namespace peridem::mesh
