// SPDX-License-Identifier: GPL-2.0-only
#include "volumes/image.h"

#include <cstring>
#include <sstream>
#include <stdexcept>

namespace peridem::mesh {
namespace {

  constexpr double MAX_VOXELS = 0x1p33, MAX_SIDE = 1e5;

  template <class Value> void widen(const char *bytes, std::vector<double> &values)
  {
    for (double &value : values) {
      Value stored;
      std::memcpy(&stored, bytes, sizeof stored);
      bytes += sizeof stored;
      value = static_cast<double>(stored);
    }
  }

  template <class Unsigned> void widen(const char *bytes, bool sign, std::vector<double> &values)
  {
    sign ? widen<std::make_signed_t<Unsigned>>(bytes, values) : widen<Unsigned>(bytes, values);
  }

  /// The rotation that takes x, y and z to these. Shepperd's method: 4 q q^T is linear in the
  /// matrix, and its row with the largest diagonal gives q without cancellation.
  Rotation rotation_onto(const std::array<Vec3, 3> &axes)
  {
    const auto &[x, y, z] = axes;
    const double rows[4][4] = {{1 + x[0] + y[1] + z[2], y[2] - z[1], z[0] - x[2], x[1] - y[0]},
                               {y[2] - z[1], 1 + x[0] - y[1] - z[2], x[1] + y[0], z[0] + x[2]},
                               {z[0] - x[2], x[1] + y[0], 1 - x[0] + y[1] - z[2], y[2] + z[1]},
                               {x[1] - y[0], z[0] + x[2], y[2] + z[1], 1 - x[0] - y[1] + z[2]}};
    int best = 0;
    for (int r = 1; r < 4; ++r)
      if (rows[r][r] > rows[best][best]) best = r;
    const Vec3 v(rows[best][1], rows[best][2], rows[best][3]);
    const double length = std::hypot(rows[best][0], norm(v));
    return {rows[best][0] / length, 1 / length * v};
  }

}    // namespace

void Grid::resize(double nx, double ny, double nz)
{
  std::ostringstream shown;
  shown << "a grid of " << nx << " x " << ny << " x " << nz;
  for (const double n : {nx, ny, nz}) {
    if (n == 1) throw std::runtime_error(shown.str() + " is flat: a volume needs several slices");
    if (!(n > 1) || n != std::floor(n)) throw std::runtime_error(shown.str() + " is impossible");
    if (n > MAX_SIDE || nx * ny * nz > MAX_VOXELS)
      throw std::runtime_error(shown.str() + " is over the limit of 100,000 a side or 2048^3");
  }
  size = {int(nx), int(ny), int(nz)};
}

void Image::read_row(int j, int k, std::vector<double> &values) const
{
  values.resize(grid.size[0]);
  const char *bytes = data.data() + grid.index(0, j, k) * type.bytes;
  const bool sign = type.kind == VoxelType::SIGNED;
  if (type.kind == VoxelType::REAL)
    return type.bytes == 4 ? widen<float>(bytes, values) : widen<double>(bytes, values);
  if (type.bytes == 1) return widen<std::uint8_t>(bytes, sign, values);
  if (type.bytes == 2) return widen<std::uint16_t>(bytes, sign, values);
  if (type.bytes == 4) return widen<std::uint32_t>(bytes, sign, values);
  widen<std::uint64_t>(bytes, sign, values);
}

double Image::share_of_border(const std::function<bool(double)> &test) const
{
  std::vector<double> row;
  double passed = 0, all = 0;
  grid.for_each_on_border([&](int i, int j, int k) {
    if (i == 0) read_row(j, k, row);
    passed += test(row[i]);
    ++all;
  });
  return passed / all;
}

Rotation Image::straighten()
{
  constexpr double PRINTED_DIGITS = 1e-3;
  for (int d = 0; d < 3; ++d) {
    if (!(std::abs(norm(axes[d]) - 1) < PRINTED_DIGITS &&
          std::abs(dot(axes[d], axes[(d + 1) % 3])) < PRINTED_DIGITS))
      throw std::runtime_error("its axes are not unit vectors at right angles");
    if (grid.step[d] < 0) axes[d] = -1 * axes[d];
    grid.step[d] = std::abs(grid.step[d]);
  }
  if (dot(cross(axes[0], axes[1]), axes[2]) < 0) {
    // No rotation mirrors, so the slices change places.
    const std::size_t slice = grid.index(0, 0, 1) * type.bytes;
    for (int low = 0, high = grid.size[2] - 1; low < high; ++low, --high)
      std::swap_ranges(&data[low * slice], &data[(low + 1) * slice], &data[high * slice]);
    grid.origin = grid.origin + (grid.size[2] - 1) * grid.step[2] * axes[2];
    axes[2] = -1 * axes[2];
  }
  const Rotation rotation = rotation_onto(axes);
  grid.origin = rotation.inverse()(grid.origin);
  axes = Image().axes;
  return rotation;
}

}    // namespace peridem::mesh
