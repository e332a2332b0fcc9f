// SPDX-License-Identifier: GPL-2.0-only
#include "packing/sample.h"

namespace peridem::mesh {

namespace {

  std::size_t nodes_in(const std::vector<Grain> &grains)
  {
    std::size_t count = 0;
    for (const Grain &grain : grains) count += grain.nodes.size();
    return count;
  }

  double volume_of(const std::vector<Grain> &grains)
  {
    double volume = 0;
    for (const Grain &grain : grains) volume += grain.volume();
    return volume;
  }

}    // namespace

double contact_gap(const std::vector<Grain> &grains, double spacing, double thickness)
{
  const double mean = volume_of(grains) / nodes_in(grains);
  return std::max(spacing, thickness > 0 ? std::sqrt(mean / thickness) : std::cbrt(mean));
}

std::size_t Sample::node_count() const
{
  return nodes_in(grains);
}

double Sample::solid_volume() const
{
  return volume_of(grains);
}

double Sample::gap() const
{
  return std::max(contact_gap(grains, spacing, thickness), contact_radius * spacing);
}

Box Sample::container() const
{
  if (cell) return *cell;
  Box box;
  for (const Grain &grain : grains) box.include(grain.nodes);
  if (shape == ContainerShape::CYLINDER) {
    const Vec3 axis = box.centre();
    double radius = 0;
    for (const Grain &grain : grains)
      for (const Vec3 &node : grain.nodes)
        radius = std::max(radius, std::hypot(node[0] - axis[0], node[1] - axis[1]));
    for (int d = 0; d < 2; ++d) {
      box.lo[d] = axis[d] - radius;
      box.hi[d] = axis[d] + radius;
    }
  }
  Box walled = box.grown(wall_gap());
  if (dimension() == 2) {
    walled.lo[2] = box.lo[2] - gap();
    walled.hi[2] = box.hi[2] + gap();
  }
  return walled;
}

double Sample::container_volume() const
{
  const Vec3 size = container().size();
  return (shape == ContainerShape::CYLINDER ? PI / 4 : 1) * size[0] * size[1] *
      (dimension() == 2 ? thickness : size[2]);
}

void Sample::move_to_origin()
{
  Vec3 shift = -1 * container().lo;
  if (dimension() == 2) shift[2] = 0;
  for (Grain &grain : grains) grain.move({}, shift);
  if (cell) cell = Box{cell->lo + shift, cell->hi + shift};
}

}    // namespace peridem::mesh
