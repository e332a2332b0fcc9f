// SPDX-License-Identifier: GPL-2.0-only
#include "packing/sample.h"

namespace peridem::mesh {

std::size_t Sample::node_count() const
{
  std::size_t count = 0;
  for (const Grain &grain : grains) count += grain.nodes.size();
  return count;
}

double Sample::solid_volume() const
{
  double volume = 0;
  for (const Grain &grain : grains) volume += grain.volume();
  return volume;
}

double Sample::gap() const
{
  double largest = 0;
  for (const Grain &grain : grains) largest = std::max(largest, grain.volumes[0]);
  return std::max(spacing, std::cbrt(largest));
}

Box Sample::container() const
{
  Box box;
  for (const Grain &grain : grains) box.include(grain.nodes);
  return box.grown(gap());
}

void Sample::move_to_origin()
{
  const Vec3 shift = -1 * container().lo;
  for (Grain &grain : grains) grain.move({}, shift);
}

}    // namespace peridem::mesh
