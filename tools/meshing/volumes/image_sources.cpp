// SPDX-License-Identifier: GPL-2.0-only
#include "volumes/level_set.h"
#include "volumes/readers.h"

#include <stdexcept>

namespace peridem::mesh {
namespace {

  template <class Visit> void for_each_value(const Image &image, Visit visit)
  {
    std::vector<double> row;
    for (int k = 0; k < image.grid.size[2]; ++k)
      for (int j = 0; j < image.grid.size[1]; ++j) {
        image.read_row(j, k, row);
        for (const double value : row) visit(value);
      }
  }

  /// False for labels; throws if the values are neither.
  bool is_level_set(const Image &image)
  {
    if (image.type.kind == VoxelType::UNSIGNED) return false;
    const bool real = image.type.kind == VoxelType::REAL;
    bool negative = false, whole = true;
    for_each_value(image, [&](double value) {
      negative = negative || value < 0;
      whole = whole && (!real || (value == std::floor(value) && value < 0x1p63));
    });
    if (negative && !real)
      throw std::runtime_error("it holds negative integers: labels are positive with 0 for void, a "
                               "level set is real-valued, and a grey-scale scan needs segmenting");
    if (!negative && !whole)
      throw std::runtime_error("its values are neither whole labels nor a level set, which is "
                               "negative inside; a grey-scale scan needs segmenting first");
    return negative;
  }

  Source level_set_source(Image image)
  {
    constexpr double LARGEST = std::numeric_limits<float>::max();
    std::vector<float> values;
    values.reserve(image.grid.count());
    for_each_value(image, [&](double value) {
      values.push_back(std::clamp(value, -LARGEST, +LARGEST));
    });
    std::string().swap(image.data);
    return fixed_source(level_set_solid(image.grid, std::move(values)));
  }

}    // namespace

std::vector<Source> image_sources(Image image, const std::string &name, double scale,
                                  std::ostream &notes)
{
  const Rotation rotation = image.straighten();
  Grid &grid = image.grid;
  grid.origin = scale * grid.origin;
  grid.step = scale * grid.step;
  const auto [finest, coarsest] = std::minmax({grid.step[0], grid.step[1], grid.step[2]});
  if (!std::isnormal(grid.cell_volume()) || coarsest > 1e4 * finest)
    throw std::runtime_error("its voxel size is zero or out of range");
  if (!(norm(grid.origin) < 1e9 * finest))
    throw std::runtime_error("its origin is over a billion voxels away; check its units");

  std::vector<Source> sources;
  if (is_level_set(image))
    sources.push_back(level_set_source(std::move(image)));
  else
    sources = label_sources(image, name, notes);
  for (Source &source : sources) source.rotation = rotation;
  return sources;
}

}    // namespace peridem::mesh
