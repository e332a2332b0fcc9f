// SPDX-License-Identifier: GPL-2.0-only
#include "harness.h"

#include "solid/node_solid.h"
#include "solid/surface_solid.h"
#include "sources/point_list.h"
#include "sources/readers.h"
#include "sources/table.h"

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

int try_parsers(const std::string &bytes)
{
  int accepted = 0;
  for (const auto parse : {parse_stl, parse_obj, parse_ply, parse_off, parse_vtp})
    accepted += accepts([&] {
      query(*solid_within(parse(bytes)));
    });
  accepted += accepts([&] {
    parse_harmonics(bytes);
  });
  accepted += accepts([&] {
    const PointList list = parse_point_list(bytes, PointKind::UNKNOWN);
    Grain grain;
    grain.nodes = list.points;
    grain.volumes = list.volumes;
    if (!grain.volumes.empty()) query(*solid_around(grain));
  });
  accepts([&] {
    const Table table(bytes, Table::Shape::RAGGED);
    table.row(table.rows() - 1);
  });
  return accepted;
}

}    // namespace peridem::mesh

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, std::size_t size)
{
  peridem::mesh::try_parsers({data, data + size});
  return 0;
}
